using Bridge.Apparatus.Actuators;
using Bridge.Hil.Fixtures;
using Bridge.Protos.V1;
using Bridge.Simulator.Instruments;
using static System.FormattableString;

namespace Bridge.Hil.Campaign;

/// <summary>Someone else in the lab, who turns a knob or starts a gateway of their own.</summary>
internal sealed class Meddler(Scene scene, Sighting sighting)
{
    // More than two read-backs take, with every retry.
    private const int MessagesToNotice = 80;

    private bool ShotIsLive => scene.Product.Core.Status.Current.Shot?.State is >= ShotState.Verified and <= ShotState.Holding;

    private bool ShotIsOver => scene.Product.Core.Status.Current.Shot?.State is not (>= ShotState.Verified and <= ShotState.Ending);

    /// <summary>Changes a level at an instrument's panel.</summary>
    public async Task TurnKnobAsync(Fault fault, CancellationToken cancellation)
    {
        if (!ShotIsLive)
        {
            return;
        }

        Emulator instrument = fault.OnCoil ? scene.Bench.Simulator.Coil : scene.Bench.Simulator.Lattice;
        instrument.AtPanel(Change(fault));
        sighting.Meddled = true;

        // A software trigger follows a read-back. An edge may come at any time, and no gateway can act on what it has not read yet.
        // Nor is an instrument disarmed in the instant at which its shot begins to end.
        long changedAt = instrument.Messages;
        bool awaitsRequest = fault.Stage == Stage.Wait && !scene.Bench.Simulator.Hardware.HasSequencer;
        await TickingClock.UntilAsync(
            () => awaitsRequest || ShotIsOver || instrument.Messages > changedAt + MessagesToNotice, cancellation);
    }

    public async Task StartGatewayAsync(Fault fault)
    {
        foreach (string device in await scene.Product.IntrudeAsync(fromSameComputer: fault.Detail % 2 == 0))
        {
            scene.Referee.Report(Promise.OneGateway, $"a second gateway set the {device}");
        }
    }

    /// <summary>A generator's offset goes up by a little, or by enough to take some ramps past their limits.</summary>
    private string Change(Fault fault)
    {
        Actuator device = fault.OnCoil ? scene.Bench.Apparatus.Coil : scene.Bench.Apparatus.Lattice;
        double volts = sighting.Checked.First(table => table.Device == device.Name).Offset + (fault.Detail % 2 == 0 ? 0.05 : 0.5);
        return device.Driver == Benches.Xrf ? "OFF,1,SIG" : Invariant($"VOLT:OFFS {volts}");
    }
}
