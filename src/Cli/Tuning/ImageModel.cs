using System.Collections.Concurrent;
using System.Numerics;
using Bridge.Numerics.Vectors;
using Bridge.Optimizer.Ramps;
using Bridge.Physics;
using Bridge.Physics.Bands;
using Bridge.Physics.Measures;
using Bridge.Physics.Propagation;
using Bridge.Waveforms;

namespace Bridge.Cli.Tuning;

/// <summary>Predicts time-of-flight images: quickly on the lowest band, or exactly on the full equation. Threads may share it.</summary>
internal sealed class ImageModel
{
    /// <summary>Ground states are kept at atom numbers this far apart, and mixed in between.</summary>
    private const double AtomRung = 0.03;

    private readonly Experiment _experiment;
    private readonly BandModel _band;
    private readonly ConcurrentDictionary<int, Complex[]> _grounds = new();

    public ImageModel(Experiment experiment)
    {
        _experiment = experiment;
        _band = new BandModel(experiment.Model, Resolution.Choose(experiment.WithAtomFactor(1.5).Model, 1, experiment.Name),
            new BandTable(1.7 * experiment.DepthEr));
    }

    /// <summary>The momentum distribution of the envelope: the shape of every peak.</summary>
    public MomentumDistribution Envelope(Waveform felt, double atomFactor) =>
        MomentumDistribution.Of(_band.Grid, Play(felt, atomFactor), _experiment.Model.Wavenumber);

    /// <summary>The spread that the experiment wants small: of the whole cloud, or of its sites.</summary>
    public double QuickSpread(Waveform felt, double atomFactor) =>
        new CloudObjective(_experiment.Goal.Objective, _band.Grid, null).Evaluate(Play(felt, atomFactor), default);

    /// <summary>The share of the atoms per ħk at each momentum.</summary>
    public double[] Quick(Waveform felt, double atomFactor, double[] momentaHbarK, double blurHbarK)
    {
        var envelope = Envelope(felt, atomFactor);
        var bloch = new BlochBands(felt.Lattice[^1] * _experiment.DepthEr);
        return Array.ConvertAll(momentaHbarK, momentum =>
        {
            int order = (int)Math.Round(momentum / 2);
            return bloch.PeakWeight(Math.Abs(order)) * Blur(envelope, momentum - (2 * order), blurHbarK);
        });
    }

    /// <inheritdoc cref="Quick"/>
    public double[] Exact(Waveform felt, double atomFactor, double[] momentaHbarK, double blurHbarK)
    {
        var distribution = new Simulation(_experiment.WithAtomFactor(atomFactor)).RunOnce(felt, felt.Trap[0]).Momentum();
        return Array.ConvertAll(momentaHbarK, momentum => Blur(distribution, momentum, blurHbarK));
    }

    /// <summary>A Gaussian mean. It is widened where the points are too far apart for it, which then interpolates between them.</summary>
    private static double Blur(MomentumDistribution distribution, double atHbarK, double blurHbarK)
    {
        var (momenta, density) = distribution;
        double spacing = momenta[1] - momenta[0], width = Math.Max(blurHbarK / spacing, 0.6), centre = (atHbarK - momenta[0]) / spacing,
            sum = 0;
        for (int i = Math.Max((int)(centre - (5 * width)), 0); i < density.Length && i <= centre + (5 * width); i++)
        {
            sum += density[i] * Math.Exp(-(i - centre) * (i - centre) / (2 * width * width));
        }

        return sum / (Math.Sqrt(Math.Tau) * width);
    }

    private Complex[] Play(Waveform felt, double atomFactor)
    {
        Complex[] Ground(int rung) => _grounds.GetOrAdd(
            rung, _ => GroundState.Of(_experiment.WithAtomFactor(Math.Exp(AtomRung * rung)).Model, _band.Grid).Amplitudes);
        double place = Math.Log(atomFactor) / AtomRung, fraction = place - Math.Floor(place);
        Complex[] mixed = [.. Ground((int)Math.Floor(place))
            .Zip(Ground((int)Math.Floor(place) + 1), (lower, upper) => lower + (fraction * (upper - lower)))];
        double norm = Math.Sqrt(Amplitudes.Overlap(mixed, mixed).Real);
        return _band.Play(_experiment.WithAtomFactor(atomFactor), felt, Array.ConvertAll(mixed, value => value / norm));
    }
}
