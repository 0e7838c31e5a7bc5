using Bridge.DeviceGateway.Setpoints;
using Bridge.Numerics.Vectors;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace Bridge.Cli.Tuning;

/// <summary>One shot as the fit sees it: the codes that were sent, and the pixels around the three highest peaks of its image.</summary>
internal sealed class Observation
{
    /// <summary>However clean an image, the model is trusted only to this share of its peak.</summary>
    private const double LeastNoise = 0.002;

    private readonly ImageModel _model;
    private readonly double _pixelHbarK;

    /// <summary>The full equation's image less the lowest band's, for a recent belief.</summary>
    private double[] _correction;

    public Observation(int number, ShotPlan plan, double[] momentaHbarK, double[] signal, ImageModel model, BenchFigures belief)
    {
        (Number, Plan, _model) = (number, plan, model);
        _pixelHbarK = Math.Abs(momentaHbarK[^1] - momentaHbarK[0]) / Math.Max(momentaHbarK.Length - 1, 1);

        // Most pixels are empty, so the median step between neighbours gives the noise.
        double scatter = signal.Zip(signal.Skip(1), (a, b) => Math.Abs(a - b)).Median() / (0.6745 * Math.Sqrt(2));
        Noise = Math.Max(scatter, LeastNoise * (signal.Max() - signal.Median()));

        var (momenta, density) = model.Envelope(belief.Play(plan), belief.AtomGain);
        double rmsHbarK = Math.Sqrt(momenta.Zip(density, (momentum, share) => momentum * momentum * share).Sum() / density.Sum());
        double reach = (3 * rmsHbarK) + (5 * _pixelHbarK * belief.BlurPixels);
        int[] kept = [.. Enumerable.Range(0, signal.Length)
            .Where(i => Math.Abs(momentaHbarK[i]) < 3 && Math.Abs(Math.IEEERemainder(momentaHbarK[i], 2)) < reach)];
        (MomentaHbarK, Signal) = (Array.ConvertAll(kept, i => momentaHbarK[i]), Array.ConvertAll(kept, i => signal[i]));
        _correction = new double[kept.Length];
    }

    /// <summary>From 1, among the shots of this tuning.</summary>
    public int Number { get; }

    public ShotPlan Plan { get; }

    public double[] MomentaHbarK { get; }

    public double[] Signal { get; }

    public double Noise { get; }

    /// <summary>This shot's atom number over the mean of all.</summary>
    public double AtomShare { get; set; } = 1;

    /// <summary>The belief for which the correction was last worked out.</summary>
    public BenchFigures? CorrectedFor { get; private set; }

    /// <summary>Why the image cannot be used at all, or null.</summary>
    public string? Defect => Signal.Length < 10 ? "its image has fewer than 10 pixels near the peaks"
        : !(Signal.Max() - Signal.Min() > 10 * Noise) ? "its image shows no atoms"
        : null;

    public void Correct(BenchFigures belief)
    {
        var felt = belief.Play(Plan);
        double atoms = AtomShare * belief.AtomGain, blur = _pixelHbarK * belief.BlurPixels;
        _correction = Reals.Difference(_model.Exact(felt, atoms, MomentaHbarK, blur), _model.Quick(felt, atoms, MomentaHbarK, blur));
        CorrectedFor = belief;
    }

    /// <summary>The misfit of each pixel in units of the noise, once the image's own height and background are fitted.</summary>
    public (double[] Residuals, double Height) Compare(BenchFigures belief)
    {
        double[] shape = _model.Quick(belief.Play(Plan), AtomShare * belief.AtomGain, MomentaHbarK, _pixelHbarK * belief.BlurPixels);
        Reals.AddScaled(shape, 1, _correction);
        var (background, height) = Fit.Line(shape, Signal);
        return (Reals.Tabulate(shape.Length, i => (Signal[i] - background - (height * shape[i])) / Noise), height);
    }
}
