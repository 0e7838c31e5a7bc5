using Bridge.Apparatus.Actuators;
using Bridge.Waveforms;

namespace Bridge.Apparatus.Lattice;

/// <summary>Works out the depth to command in each sample of the ramp, and the drive for the whole shot.</summary>
internal sealed class LatticeCommands(DeviceBinding device, LatticeSettings lattice, ShotSettings shot, bool uncompensated)
{
    // Where each entry costs time on the link, the way back is coarse.
    private const int CoarseSteps = 32;
    private const int FineSteps = 4096;

    private readonly SampleClock _clock = new(lattice.SampleUs, uncompensated ? 0 : lattice.DelayUs);

    public long RampSamples(Waveform waveform) => Math.Max(2, _clock.SamplesUntil(waveform.DurationUs));

    /// <summary>The first sample is the first row, on which the instrument rests. The others are means of D + lag × dD/dt.</summary>
    public double[] RampDepthsEr(Waveform waveform, double depthEr)
    {
        double[] depths = new double[RampSamples(waveform)];
        double lagSamples = uncompensated ? 0 : lattice.LagUs / lattice.SampleUs;
        var level = new ColumnSampler(waveform.TimeUs, waveform.Lattice);
        depths[0] = depthEr * level.Value;
        level.AdvanceTo(_clock.StartUs(1));
        for (int sample = 1; sample < depths.Length; sample++)
        {
            double before = level.Value, mean = level.AdvanceTo(_clock.StartUs(sample + 1));
            depths[sample] = depthEr * (mean + (lagSamples * (level.Value - before)));
        }

        return depths;
    }

    public IEnumerable<(double Level, int Samples)> Drives(Waveform waveform, double depthEr, double[] rampDepthsEr)
    {
        double depth = depthEr * waveform.Lattice[^1];
        var runs = rampDepthsEr.Select(value => (Drive(value), 1))
            .Append((Drive(depth), Count(_clock.SamplesUntil(waveform.DurationUs + (shot.HoldMs * 1000)) - rampDepthsEr.Length)));
        bool returns = shot.End == ShotEnding.Return || !device.Model.HoldsLastLevel;
        if (shot.End == ShotEnding.Release)
        {
            depth = lattice.Curve.LowestDepthEr;
            double off = lattice.Curve.Unit == DriveUnit.Word ? 0 : Drive(depth);
            runs = runs.Append((off, returns ? Count(_clock.SamplesFor(shot.ReleaseMs * 1000)) : 1));
        }

        return returns ? runs.Concat(Return(depth, rampDepthsEr[0])) : shot.End == ShotEnding.Hold ? runs.Append((Drive(depth), 1)) : runs;
    }

    // A count beyond this fails the memory's limit anyway: only generators have clocks fast enough to reach it.
    private static int Count(long samples) => (int)Math.Clamp(samples, 0, int.MaxValue);

    private IEnumerable<(double Level, int Samples)> Return(double fromEr, double toEr)
    {
        long samples = _clock.SamplesFor(shot.ReturnMs * 1000);
        int steps = (int)Math.Min(samples, device.Model.MaxEntryNs is null ? FineSteps : CoarseSteps);
        return SmoothReturn.Levels(fromEr, toEr, steps)
            .Select((depth, step) => (Drive(depth), Count((samples * (step + 1) / steps) - (samples * step / steps))));
    }

    // Depths outside the limits are refused elsewhere. The clamp keeps one at the limit from being rounded past it.
    private double Drive(double depthEr) => Math.Clamp(lattice.Curve.Drive(depthEr), device.Limits.Min, device.Limits.Max);
}
