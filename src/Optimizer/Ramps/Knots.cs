using Bridge.Numerics.Vectors;
using Bridge.Optimizer.Limits;
using Bridge.Physics;
using Bridge.Physics.Bands;
using Bridge.Physics.Propagation;
using Bridge.Waveforms;
using static Bridge.Optimizer.Ramps.CloudSystem;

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

    /// <summary>A channel that is not optimised is resampled to within this much of its guess.</summary>
    public const double ResamplingError = 1e-3;

    public double IntervalUs => DurationUs / Intervals;

    public int Count => Intervals + 1;

    /// <summary>
    /// On the hardware's clock, and closer than one period of the band gap: corners at that rate would pump atoms across it.
    /// </summary>
    public static Knots Choose(Experiment experiment, Resolution resolution, Hardware? hardware, Waveform? guess)
    {
        double durationUs = experiment.DurationUs;
        double gapRadianUs = experiment.TimeUnitUs / (experiment.Model.Recoil * new BlochBands(experiment.DepthEr).GapEr);
        double wantedUs = Math.Min(4 * gapRadianUs, resolution.MaxBlock * experiment.TimeUnitUs);
        wantedUs = experiment.Goal.ShapesLattice ? wantedUs : Math.Min(wantedUs, experiment.RiseUs / 40);
        var knots = new Knots(durationUs, (int)Math.Clamp(Math.Ceiling((durationUs / wantedUs) - 1e-9), MinIntervals, MaxIntervals));
        while (guess is not null && knots.FixedChannelError(experiment, guess) > ResamplingError
            && 2 * knots.Intervals <= 20 * MinIntervals)
        {
            knots = knots with { Intervals = 2 * knots.Intervals };
        }

        return hardware is null ? knots : knots.OnClock(hardware, gapRadianUs);
    }

    public double TimeUsAt(int knot) => knot == Intervals ? DurationUs : DurationUs * knot / Intervals;

    /// <summary>Both controls in the solver's order.</summary>
    public double[] Sample(Func<double, double> trap, Func<double, double> lattice) =>
        Reals.Tabulate(Count * ControlCount, i => (i % ControlCount == Trap ? trap : lattice)(TimeUsAt(i / ControlCount)));

    public Waveform ToWaveform(Experiment experiment, double[] values) => experiment.WaveformOf(
        Reals.Tabulate(Count, TimeUsAt), Solving.ControlLayout.Extract(values, Trap, ControlCount),
        Solving.ControlLayout.Extract(values, Lattice, ControlCount));

    /// <summary>How far the channels that are not optimised move when a guess is resampled on these knots.</summary>
    public double FixedChannelError(Experiment experiment, Waveform guess)
    {
        var resampled = ToWaveform(experiment, Sample(guess.TrapAt, guess.LatticeAt));
        double error = 0;
        for (int row = 0; row < guess.TimeUs.Length && guess.TimeUs[row] <= DurationUs; row++)
        {
            error = Math.Max(error, experiment.Goal.ShapesTrap ? 0 : Math.Abs(resampled.TrapAt(guess.TimeUs[row]) - guess.Trap[row]));
            error = Math.Max(
                error, experiment.Goal.ShapesLattice ? 0 : Math.Abs(resampled.LatticeAt(guess.TimeUs[row]) - guess.Lattice[row]));
        }

        return error;
    }

    private Knots OnClock(Hardware hardware, double gapRadianUs)
    {
        // A slow coil clock is smoothed by the coil, so it sets the knots only where S can do with so few.
        double clockUs = hardware.TrapSampleUs <= 2 * IntervalUs
            ? Math.Max(hardware.TrapSampleUs, hardware.LatticeSampleUs)
            : hardware.LatticeSampleUs;
        double samples = DurationUs / clockUs;
        if (Math.Abs(samples - Math.Round(samples)) > 1e-6 || samples < 4 || samples > int.MaxValue)
        {
            return this;
        }

        int whole = (int)Math.Round(samples), perInterval = Math.Max((int)(IntervalUs / clockUs), 1);
        while (whole % perInterval != 0)
        {
            perInterval--;
        }

        return whole / perInterval > Math.Min(3 * Intervals, MaxIntervals)
            ? this
            : new Knots(
                DurationUs, whole / perInterval, perInterval == 1 && clockUs == hardware.LatticeSampleUs && clockUs > 2.5 * gapRadianUs);
    }
}
