using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Instruments;

namespace Bridge.Apparatus.Lattice;

/// <summary>Works out the depth to command in each sample of the ramp, and the levels for the whole shot.</summary>
internal sealed class LatticeCommands(LatticeActuator lattice, Capabilities model, ShotRequest request)
{
    // Where each entry costs time on the link, the way back is coarse.
    private const int CoarseSteps = 32;
    private const int FineSteps = 4096;

    private readonly SampleClock _clock = new(lattice.SampleUs, request.Uncompensated ? 0 : lattice.DelayUs);
    private readonly OutputLimits _range = lattice.OutputLimitsOn(model);
    private readonly ShotSettings _shot = request.Shot;

    public long RampSamples() => Math.Max(2, _clock.SamplesUntil(request.Waveform.DurationUs));

    /// <summary>The first sample is the first row, on which the instrument rests.</summary>
    /// <remarks>The command for a depth D is D + τ D′. Its mean over a sample of length h is mean(D) + τ (D₁ − D₀)/h.</remarks>
    public double[] RampDepthsEr()
    {
        double[] depths = new double[RampSamples()];
        double lagSamples = request.Uncompensated ? 0 : lattice.LagUs / lattice.SampleUs;
        var share = new ColumnSampler(request.Waveform.TimeUs, request.Waveform.Lattice);
        depths[0] = request.DepthEr * share.Value;
        share.AdvanceTo(_clock.StartUs(1));
        for (int sample = 1; sample < depths.Length; sample++)
        {
            double before = share.Value;
            double mean = share.AdvanceTo(_clock.StartUs(sample + 1));
            depths[sample] = request.DepthEr * (mean + (lagSamples * (share.Value - before)));
        }

        return depths;
    }

    /// <summary>The ramp, the hold and the ending, as runs of one level.</summary>
    public IEnumerable<(double Level, int Samples)> Levels(double[] rampDepthsEr)
    {
        foreach (double rampDepthEr in rampDepthsEr)
        {
            yield return (Level(rampDepthEr), 1);
        }

        double depthEr = request.DepthEr * request.Waveform.Lattice[^1];
        yield return (Level(depthEr), Count(_clock.SamplesUntil(request.EndingUs) - rampDepthsEr.Length));

        bool returns = _shot.End == ShotEnding.Return || !model.HoldsLastLevel;
        if (_shot.End == ShotEnding.Release)
        {
            depthEr = lattice.Curve.LowestDepthEr;
            yield return (lattice.OffLevel(_range), returns ? Count(_clock.SamplesFor(_shot.ReleaseMs * 1000)) : 1);
        }

        if (returns)
        {
            foreach (var run in Return(depthEr, rampDepthsEr[0]))
            {
                yield return run;
            }
        }
        else if (_shot.End == ShotEnding.Hold)
        {
            yield return (Level(depthEr), 1);
        }
    }

    // A count beyond this fails the memory's limit anyway: only generators have clocks fast enough to reach it.
    private static int Count(long samples) => (int)Math.Clamp(samples, 0, int.MaxValue);

    private IEnumerable<(double Level, int Samples)> Return(double fromEr, double toEr)
    {
        long samples = _clock.SamplesFor(_shot.ReturnMs * 1000);
        int steps = (int)Math.Min(samples, model.MaxEntryNs is null ? FineSteps : CoarseSteps);
        long FirstSampleOf(int step) => samples * step / steps;
        return SmoothReturn.Levels(fromEr, toEr, steps)
            .Select((depthEr, step) => (Level(depthEr), Count(FirstSampleOf(step + 1) - FirstSampleOf(step))));
    }

    // Depths outside the limits are refused elsewhere. The clamp keeps one at the limit from being rounded past it.
    private double Level(double depthEr) => Math.Clamp(lattice.Curve.Drive(depthEr), _range.Min, _range.Max);
}
