using Bridge.Numerics.Vectors;
using Bridge.Optimizer.Limits;
using Bridge.Optimizer.Problems;
using Bridge.Physics;
using Bridge.Physics.Bands;
using Bridge.Physics.Propagation;
using Bridge.Waveforms;

namespace Bridge.Optimizer.Ramps;

/// <summary>The equally spaced times at which K and S are chosen. They become the rows of the waveform.</summary>
/// <param name="DurationUs">T.</param>
/// <param name="Intervals">One fewer than the knots.</param>
/// <param name="HoldsLattice">Whether the lattice's clock is so slow that its steps must be modelled. Each interval is then one
/// sample.</param>
internal sealed record Knots(double DurationUs, int Intervals, bool HoldsLattice = false)
{
    private const int MinIntervals = 100;
    private const int MaxIntervals = 20_000;

    /// <summary>The knots are doubled to follow a guess only up to this many intervals.</summary>
    private const int MaxIntervalsForGuess = 2000;

    /// <summary>A channel that is not optimised is resampled to within this much of its guess.</summary>
    public const double ResamplingError = 1e-3;

    public double IntervalUs => DurationUs / Intervals;

    public int Count => Intervals + 1;

    /// <summary>Closer than one period of the band gap: in a fast ramp, corners at that rate would pump atoms across it.</summary>
    public static Knots Choose(Experiment experiment, Resolution resolution, Hardware? hardware) =>
        Choose(experiment, Math.Min(4 * GapRadian(experiment), resolution.MaxBlock), hardware);

    /// <summary>On the hardware's clock, and about the wanted interval apart, which is in the equation's unit of time.</summary>
    public static Knots Choose(Experiment experiment, double wanted, Hardware? hardware)
    {
        double durationUs = experiment.DurationUs;
        double gapRadianUs = GapRadian(experiment) * experiment.TimeUnitUs;
        double wantedUs = wanted * experiment.TimeUnitUs;
        wantedUs = experiment.Goal.ShapesLattice ? wantedUs : Math.Min(wantedUs, experiment.RiseUs / 40);
        var knots = new Knots(durationUs, (int)Math.Clamp(Math.Ceiling((durationUs / wantedUs) - 1e-9), MinIntervals, MaxIntervals));
        while (2 * knots.Intervals <= MaxIntervalsForGuess && knots.FixedChannelError(experiment) > ResamplingError)
        {
            knots = knots with { Intervals = 2 * knots.Intervals };
        }

        return hardware is null ? knots : knots.OnClock(hardware, gapRadianUs);
    }

    public double TimeUsAt(int knot) => knot == Intervals ? DurationUs : DurationUs * knot / Intervals;

    /// <summary>K/K0 and S at the knots, from functions of the time in microseconds.</summary>
    public RampTable Sample(Func<double, double> trapAt, Func<double, double> latticeAt)
    {
        var ramp = RampTable.Zero(Count);
        for (int knot = 0; knot < Count; knot++)
        {
            ramp.Trap[knot] = trapAt(TimeUsAt(knot));
            ramp.Lattice[knot] = latticeAt(TimeUsAt(knot));
        }

        return ramp;
    }

    public Waveform ToWaveform(Experiment experiment, RampTable ramp) =>
        experiment.WaveformOf(Reals.Tabulate(Count, TimeUsAt), ramp.Trap.ToArray(), ramp.Lattice.ToArray());

    /// <summary>How far the channels that are not optimised move when the user's guess, if any, is resampled on these knots.</summary>
    public double FixedChannelError(Experiment experiment)
    {
        if (experiment.Goal.GuessWaveform is not { } guess)
        {
            return 0;
        }

        var resampled = ToWaveform(experiment, Sample(guess.TrapAt, guess.LatticeAt));
        double error = 0;
        for (int row = 0; row < guess.TimeUs.Length && guess.TimeUs[row] <= DurationUs; row++)
        {
            double timeUs = guess.TimeUs[row];
            double trapError = experiment.Goal.ShapesTrap ? 0 : Math.Abs(resampled.TrapAt(timeUs) - guess.Trap[row]);
            double latticeError = experiment.Goal.ShapesLattice ? 0 : Math.Abs(resampled.LatticeAt(timeUs) - guess.Lattice[row]);
            error = Math.Max(error, Math.Max(trapError, latticeError));
        }

        return error;
    }

    /// <summary>The time in which the band gap of the full lattice turns a phase by a radian.</summary>
    private static double GapRadian(Experiment experiment) => 1 / (experiment.Model.Recoil * new BlochBands(experiment.DepthEr).GapEr);

    private Knots OnClock(Hardware hardware, double gapRadianUs)
    {
        // The cloud hardly notices steps of K, so a slow trap clock sets the knots only where S can do with so few.
        double clockUs = hardware.TrapSampleUs <= 2 * IntervalUs
            ? Math.Max(hardware.TrapSampleUs, hardware.LatticeSampleUs)
            : hardware.LatticeSampleUs;
        double samples = DurationUs / clockUs;
        if (Math.Abs(samples - Math.Round(samples)) > 1e-6 || samples < 4 || samples > int.MaxValue)
        {
            return this;
        }

        int whole = (int)Math.Round(samples);
        int perInterval = Math.Max((int)(IntervalUs / clockUs), 1);
        while (whole % perInterval != 0)
        {
            perInterval--;
        }

        int intervals = whole / perInterval;
        if (intervals > Math.Min(3 * Intervals, MaxIntervals))
        {
            return this;
        }

        bool intervalIsLatticeSample = perInterval == 1 && clockUs == hardware.LatticeSampleUs;
        return new Knots(DurationUs, intervals, HoldsLattice: intervalIsLatticeSample && clockUs > 2.5 * gapRadianUs);
    }
}
