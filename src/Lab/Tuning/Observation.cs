using Bridge.Apparatus.Planning;
using Bridge.Numerics.Vectors;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace Bridge.Lab.Tuning;

/// <summary>An image beside its prediction.</summary>
/// <param name="Residuals">The misfit of each pixel, in units of the noise.</param>
/// <param name="Height">The factor from the prediction to the image, which goes as the atom number.</param>
internal sealed record ImageComparison(double[] Residuals, double Height)
{
    /// <summary>χ² per pixel.</summary>
    public double Misfit => Reals.Dot(Residuals, Residuals) / Residuals.Length;
}

/// <summary>One shot as the fit sees it: the codes that were sent, and the pixels around the three highest peaks of its image.</summary>
internal sealed class Observation
{
    /// <summary>However clean an image, the model is trusted only to this share of its peak.</summary>
    private const double LeastNoise = 0.002;

    /// <summary>The median of |x| for a standard normal x.</summary>
    private const double MedianDeviation = 0.6745;

    private const int LeastPixels = 10;

    /// <summary>An image shows atoms if its range is this many times its noise.</summary>
    private const double LeastContrast = 10;

    private readonly ImageModel _model;
    private readonly double _pixelHbarK;

    /// <summary>The full equation's image less the lowest band's, for a recent belief.</summary>
    private double[] _correction;

    public Observation(int number, ShotPlan plan, double[] momentaHbarK, double[] signal, ImageModel model, BenchFigures belief)
    {
        Number = number;
        Plan = plan;
        _model = model;
        _pixelHbarK = Math.Abs(momentaHbarK[^1] - momentaHbarK[0]) / Math.Max(momentaHbarK.Length - 1, 1);
        Noise = NoiseOf(signal);
        double peakReachHbarK = PeakReachHbarK(belief);

        // The peaks lie at 0 and ±2ħk.
        bool IsNearPeak(double momentum) => Math.Abs(momentum) < 3 && Math.Abs(Math.IEEERemainder(momentum, 2)) < peakReachHbarK;
        int[] kept = [.. Enumerable.Range(0, signal.Length).Where(i => IsNearPeak(momentaHbarK[i]))];
        MomentaHbarK = Array.ConvertAll(kept, i => momentaHbarK[i]);
        Signal = Array.ConvertAll(kept, i => signal[i]);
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
    public string? Defect
    {
        get
        {
            if (Signal.Length < LeastPixels)
            {
                return $"its image has fewer than {LeastPixels} pixels near the peaks";
            }

            bool showsAtoms = Signal.Max() - Signal.Min() > LeastContrast * Noise;
            return showsAtoms ? null : "its image shows no atoms";
        }
    }

    /// <summary>Runs the full equation once, so that quick predictions near this belief are nearly exact.</summary>
    public void Correct(BenchFigures belief)
    {
        var played = belief.Play(Plan);
        double atoms = AtomShare * belief.AtomGain;
        double blur = _pixelHbarK * belief.BlurPixels;
        _correction = Reals.Difference(_model.Exact(played, atoms, MomentaHbarK, blur), _model.Quick(played, atoms, MomentaHbarK, blur));
        CorrectedFor = belief;
    }

    /// <summary>Compares the image with what a belief predicts, once the image's own height and background are fitted.</summary>
    public ImageComparison Compare(BenchFigures belief)
    {
        double[] shape = _model.Quick(belief.Play(Plan), AtomShare * belief.AtomGain, MomentaHbarK, _pixelHbarK * belief.BlurPixels);
        Reals.AddScaled(shape, 1, _correction);
        var (background, height) = Fit.Line(shape, Signal);
        double[] residuals = Reals.Tabulate(shape.Length, i => (Signal[i] - background - (height * shape[i])) / Noise);
        return new ImageComparison(residuals, height);
    }

    /// <summary>Most pixels are empty, and two such neighbours differ by √2 times the noise. The median ignores the peaks.</summary>
    private static double NoiseOf(double[] signal)
    {
        double medianStep = signal.Zip(signal.Skip(1), (a, b) => Math.Abs(a - b)).Median();
        double scatter = medianStep / (MedianDeviation * Math.Sqrt(2));
        return Math.Max(scatter, LeastNoise * (signal.Max() - signal.Median()));
    }

    /// <summary>How far a peak reaches from its centre: three widths of the envelope, and five of the blur.</summary>
    private double PeakReachHbarK(BenchFigures belief)
    {
        var (momenta, density) = _model.Envelope(belief.Play(Plan), belief.AtomGain);
        double rmsHbarK = Math.Sqrt(momenta.Zip(density, (momentum, share) => momentum * momentum * share).Sum() / density.Sum());
        return (3 * rmsHbarK) + (5 * _pixelHbarK * belief.BlurPixels);
    }
}
