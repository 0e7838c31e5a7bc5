using System.Collections.Concurrent;
using System.Numerics;
using Bridge.Numerics.Vectors;
using Bridge.Optimizer.Ramps;
using Bridge.Physics;
using Bridge.Physics.Bands;
using Bridge.Physics.Measures;
using Bridge.Physics.Propagation;
using Bridge.Physics.Runs;
using Bridge.Waveforms;

namespace Bridge.Lab.Tuning;

/// <summary>Predicts time-of-flight images: quickly on the lowest band, or exactly on the full equation. Threads may share it.</summary>
internal sealed class ImageModel
{
    /// <summary>Ground states are kept at atom numbers this far apart, and mixed in between.</summary>
    private const double AtomRung = 0.03;

    /// <summary>The grid holds a cloud of this many times the atoms, and the tables a lattice of this many times the depth.</summary>
    private const double MaxAtomFactor = 1.5;
    private const double MaxDepthFactor = 1.7;

    /// <summary>A Gaussian narrower than this many points would fall between them.</summary>
    private const double LeastBlurPoints = 0.6;
    private const double BlurReachWidths = 5;

    private readonly Experiment _experiment;
    private readonly BandModel _band;
    private readonly ConcurrentDictionary<int, Complex[]> _grounds = new();

    public ImageModel(Experiment experiment)
    {
        _experiment = experiment;
        var resolution = Resolution.Choose(experiment.WithAtomFactor(MaxAtomFactor).Model, 1, experiment.Name);
        _band = BandModel.ToSecondOrder(experiment.Model, resolution, new BandTable(MaxDepthFactor * experiment.DepthEr));
    }

    /// <summary>The momentum distribution of the envelope: the shape of every peak.</summary>
    public MomentumDistribution Envelope(Waveform played, double atomFactor) =>
        MomentumDistribution.Of(_band.Geometry, Play(played, atomFactor), _experiment.Model.Wavenumber);

    /// <summary>The spread that the experiment wants small: of the whole cloud, or of its sites.</summary>
    public double QuickSpread(Waveform played, double atomFactor) =>
        new CloudObjective(_experiment.Goal.Objective, _band.Geometry, null).Evaluate(Play(played, atomFactor), default);

    /// <summary>The share of the atoms per ħk at each momentum.</summary>
    /// <remarks>In the lowest band, each peak at 2nħk is the envelope's distribution, weighted by the Bloch state's harmonic n.</remarks>
    public double[] Quick(Waveform played, double atomFactor, double[] momentaHbarK, double blurHbarK)
    {
        var envelope = Envelope(played, atomFactor);
        var bloch = new BlochBands(played.Lattice[^1] * _experiment.DepthEr);
        return Array.ConvertAll(momentaHbarK, momentum =>
        {
            int order = (int)Math.Round(momentum / 2);
            return bloch.PeakWeight(Math.Abs(order)) * Blur(envelope, momentum - (2 * order), blurHbarK);
        });
    }

    /// <summary>The same by one run of the full equation.</summary>
    public double[] Exact(Waveform played, double atomFactor, double[] momentaHbarK, double blurHbarK)
    {
        var distribution = new Simulation(_experiment.WithAtomFactor(atomFactor).WithHold(0)).RunOnce(played, played.Trap[0]).Momentum();
        return Array.ConvertAll(momentaHbarK, momentum => Blur(distribution, momentum, blurHbarK));
    }

    /// <summary>A Gaussian mean. It is widened where the points are too far apart for it, which then interpolates between them.</summary>
    private static double Blur(MomentumDistribution distribution, double atHbarK, double blurHbarK)
    {
        var (momenta, density) = distribution;
        double spacing = momenta[1] - momenta[0];
        double width = Math.Max(blurHbarK / spacing, LeastBlurPoints);
        double centre = (atHbarK - momenta[0]) / spacing;
        double reach = BlurReachWidths * width;
        double sum = 0;
        for (int i = Math.Max((int)(centre - reach), 0); i < density.Length && i <= centre + reach; i++)
        {
            sum += density[i] * Math.Exp(-(i - centre) * (i - centre) / (2 * width * width));
        }

        return sum / (Math.Sqrt(Math.Tau) * width);
    }

    private Complex[] Play(Waveform played, double atomFactor) =>
        _band.Play(_experiment.WithAtomFactor(atomFactor), played, GroundFor(atomFactor));

    private Complex[] GroundFor(double atomFactor)
    {
        double place = Math.Log(atomFactor) / AtomRung;
        int rung = (int)Math.Floor(place);
        double fraction = place - rung;
        Complex[] mixed = [.. GroundAt(rung).Zip(GroundAt(rung + 1), (lower, upper) => lower + (fraction * (upper - lower)))];
        double norm = Math.Sqrt(Amplitudes.Overlap(mixed, mixed).Real);
        return Array.ConvertAll(mixed, value => value / norm);
    }

    private Complex[] GroundAt(int rung) => _grounds.GetOrAdd(
        rung, _ => GroundState.Of(_experiment.WithAtomFactor(Math.Exp(AtomRung * rung)).Model, _band.Geometry).Amplitudes);
}
