using System.Globalization;
using Bridge.Waveforms;

namespace Bridge.Lab.Export;

/// <summary>An ARTIQ experiment that plays the shot on a Fastino by DMA, in whole codes and whole nanoseconds.</summary>
internal static class ArtiqExport
{
    private const double CodesPerVolt = 3276.8;
    private const int ZeroCode = 32768, Channels = 32, FrameNs = 392;

    // Both outputs share one RTIO channel, on which two writes in the same coarse clock cycle collide.
    private const int CoarseCycleNs = 8;

    public static Exported Make(SequencerShot shot)
    {
        var (settings, limits) = (shot.Settings, shot.Wiring.Trap.Limits);
        if (settings.SampleNs < FrameNs + CoarseCycleNs)
        {
            throw new InputException(
                $"{shot.Apparatus.Name}: a Fastino updates once in {FrameNs} ns. Under [export], set sample_us to 0.4 or more.");
        }

        // There is no code for +10 V.
        const double TopVolts = (ZeroCode - 1) / CodesPerVolt;
        settings = settings with { MinVolts = Math.Max(settings.MinVolts, -10), MaxVolts = Math.Min(settings.MaxVolts, TopVolts) };
        shot = (shot with { Apparatus = shot.Apparatus with { Export = settings } }).Rounded(CodesPerVolt).Checked();
        int coil = Channel(settings.TrapChannel, shot), lattice = Channel(settings.LatticeChannel, shot);
        var writes = Writes(coil, shot.TrapVolts, settings.SampleNs, 0)
            .Concat(Writes(lattice, shot.LatticeVolts, settings.SampleNs, CoarseCycleNs))
            .OrderBy(write => write.AtNs).ToList();
        var delays = writes.Zip(
            [.. writes.Skip(1).Select(write => write.AtNs), shot.TrapVolts.Length * settings.SampleNs], (write, next) => next - write.AtNs);

        return new Exported(shot, ("bridge_ramp.py", Exported.Fill(
            "artiq.py.in",
            shot,
            ("device", $"{settings.Device}"),
            ("coil", $"{coil}"),
            ("lattice", $"{lattice}"),
            ("safe", $"{SafeCode(limits, shot)}, {SafeCode(shot.Wiring.Lattice.Limits, shot)}"),
            ("first", $"{Code(shot.TrapVolts[0])}, {Code(shot.LatticeVolts[0])}"),
            ("last", $"{Code(shot.TrapVolts[^1])}, {Code(shot.LatticeVolts[^1])}"),
            ("largest_step", $"{(int)Math.Clamp(limits.MaxStep * CodesPerVolt, 1, ZeroCode)}"),
            ("pause_mu", $"{limits.StepPause.Ticks * 100}"),
            ("settle_mu", $"{(long)Math.Ceiling(10_000 * shot.Apparatus.Trap.SettlingUs)}"),
            ("channels", $"{Exported.List(writes.Select(write => write.Channel))}"),
            ("codes", $"{Exported.List(writes.Select(write => write.Code))}"),
            ("delays_mu", $"{Exported.List(delays)}"))));
    }

    private static int Code(double volts) => (int)Math.Round(volts * CodesPerVolt) + ZeroCode;

    private static int SafeCode(Apparatus.Instruments.OutputLimits limits, SequencerShot shot) =>
        Code(SequencerShot.RoundInside(limits.Safe, CodesPerVolt, limits)) is >= 0 and < 2 * ZeroCode and int code
            ? code
            : throw new InputException($"{shot.Apparatus.Name}: a safe value needs more than a Fastino's 10 V. Lower it.");

    private static int Channel(string channel, SequencerShot shot) =>
        int.TryParse(channel, CultureInfo.InvariantCulture, out int number) && number < Channels
            ? number
            : throw new InputException(
                $"{shot.Apparatus.Name}: a Fastino has no channel '{channel}'. Under [export], give a number from 0 to {Channels - 1}.");

    private static IEnumerable<(long AtNs, int Channel, int Code)> Writes(int channel, double[] volts, long sampleNs, int offsetNs) =>
        Enumerable.Range(0, volts.Length).Where(sample => sample == 0 || volts[sample] != volts[sample - 1])
            .Select(sample => ((sample * sampleNs) + offsetNs, channel, Code(volts[sample])));
}
