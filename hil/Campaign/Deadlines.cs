using Bridge.Simulator;
using Bridge.Simulator.Instruments;
using static System.FormattableString;

namespace Bridge.Hil.Campaign;

/// <summary>
/// Times going safe in a way that the machine's load cannot sway. At the deadline the product's clocks stop, and the fault stays.
/// A gateway that is only slow still gets there, since talking to a sound instrument needs no time-out. One that waits for a
/// time-out, a poll or the other instrument never does.
/// </summary>
internal sealed class Deadlines(SimulatedBench bench, Clocks clocks, Referee referee)
{
    public static readonly TimeSpan AfterStop = TimeSpan.FromSeconds(0.5);
    public static readonly TimeSpan AfterSilence = TimeSpan.FromSeconds(1.5);

    /// <summary>For what has no promised time, and must only happen while the fault lasts.</summary>
    public static readonly TimeSpan Eventually = TimeSpan.FromMinutes(2);

    // Five seconds in which the process runs, and the instrument hears nothing.
    private const int QuietTicks = 250;

    /// <summary>Counts from the call, and reports a miss.</summary>
    /// <param name="coil">Which output.</param>
    /// <param name="allowed">The deadline, on the links' clock.</param>
    /// <param name="cause">What it counts from, in words.</param>
    /// <param name="isOver">Told whether the output has been at its safe level. True ends the wait with no finding.</param>
    /// <param name="cancellation">Ends the round.</param>
    public async Task RequireSafeAsync(bool coil, TimeSpan allowed, string cause, Func<bool, bool> isOver, CancellationToken cancellation)
    {
        Emulator instrument = coil ? bench.Coil : bench.Lattice;
        bool wasSafe = false;
        void Look(long nowNs) => wasSafe |= referee.IsAtSafeLevel(coil);

        using TickingClock.Stop stop = clocks.Links.StopIn(allowed);
        bench.Rack.Acting += Look;
        try
        {
            for (int quiet = 0; quiet < QuietTicks;)
            {
                long messages = instrument.Messages;
                await Task.Delay(TickingClock.Tick, cancellation);
                bench.Rack.Act(Look);
                if (isOver(wasSafe))
                {
                    return;
                }

                quiet = stop.IsReached && instrument.Messages == messages ? quiet + 1 : 0;
            }

            referee.Report(
                Promise.SafeInTime, Invariant($"{referee.Describe(coil)}, and not made safe, {allowed.TotalSeconds} s after {cause}"));
        }
        finally
        {
            bench.Rack.Acting -= Look;
        }
    }
}
