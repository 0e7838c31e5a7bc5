using Bridge.Physics;
using Bridge.Physics.Measures;
using Bridge.Simulator.Response;
using MathNet.Numerics.Distributions;

namespace Bridge.Simulator.Cloud;

/// <summary>All that a lab sees of a shot: atoms per unit of momentum, in units of the nominal atom number.</summary>
internal sealed record Image(double[] MomentumHbarK, double[] Signal);

/// <summary>Images the cloud after a long time of flight. The same seed and frame give the same atom number and the same noise.</summary>
internal sealed class Camera(Experiment experiment, CameraSettings settings)
{
    private const double FieldOfViewHbarK = 4.5;
    private const double BlurWidths = 5;

    private readonly Atoms _nominal = new(experiment);

    /// <param name="shot">What the outputs did.</param>
    /// <param name="frame">Which image of the series this is.</param>
    /// <param name="handBackUs">When the sequencer lets the cloud go, unless the shot itself does.</param>
    /// <param name="cancellation">Stops the computation.</param>
    public Image Expose(ShotRecord shot, long frame, double handBackUs, CancellationToken cancellation)
    {
        var random = new Random(Mix(settings.Seed, frame));
        double atomFactor = Math.Exp(settings.AtomNumberSpread * Normal.Sample(random, 0, 1));
        Atoms atoms = atomFactor == 1 ? _nominal : new Atoms(experiment.WithAtomFactor(atomFactor));
        var delivered = atoms.Delivered(shot, shot.ReleaseUs ?? handBackUs);
        MomentumDistribution momentum = atoms.PlayOnce(delivered, cancellation).Momentum();

        int half = (int)Math.Round(FieldOfViewHbarK / settings.ResolutionHbarK);
        double[] pixels = [.. Enumerable.Range(-half, (2 * half) + 1).Select(pixel => pixel * settings.ResolutionHbarK)];
        double[] signal = [.. pixels.Select(pixel => atomFactor * Blurred(momentum, pixel, settings.ResolutionHbarK))];
        double noise = settings.Noise * signal.Max();
        return new Image(pixels, [.. signal.Select(value => value + (noise * Normal.Sample(random, 0, 1)))]);
    }

    /// <summary>The distribution seen through a Gaussian. Where its points are further apart than that is wide, lines join them.</summary>
    public static double Blurred(MomentumDistribution momentum, double atHbarK, double widthHbarK)
    {
        double[] momenta = momentum.MomentumHbarK;
        double[] density = momentum.Density;
        int parts = (int)Math.Ceiling((momenta[1] - momenta[0]) / widthHbarK);
        double step = (momenta[1] - momenta[0]) / parts;
        int first = Math.Max(0, (int)Math.Ceiling((atHbarK - (BlurWidths * widthHbarK) - momenta[0]) / step));
        int last = Math.Min(((momenta.Length - 1) * parts) - 1, (int)Math.Floor((atHbarK + (BlurWidths * widthHbarK) - momenta[0]) / step));
        double sum = 0;
        for (int point = first; point <= last; point++)
        {
            double value = double.Lerp(density[point / parts], density[(point / parts) + 1], (double)(point % parts) / parts);
            sum += value * Normal.PDF(atHbarK, widthHbarK, momenta[0] + (point * step)) * step;
        }

        return sum;
    }

    // Random's sequences for neighbouring seeds are correlated, so the two numbers are scrambled first.
    private static int Mix(int seed, long frame)
    {
        ulong mixed = ((ulong)seed << 32) + (ulong)frame + 0x9E3779B97F4A7C15;
        mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9;
        mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EB;
        return (int)((mixed ^ (mixed >> 31)) >> 33);
    }
}
