using Bridge.Cli.Reports;
using Bridge.DeviceGateway.Configuration;
using Bridge.DeviceGateway.Setpoints;
using Bridge.Numerics.Threading;
using Bridge.Numerics.Vectors;
using MathNet.Numerics.Statistics;

namespace Bridge.Cli.Tuning;

/// <summary>The images so far, and the fit to those that can be believed.</summary>
internal sealed class Evidence(Apparatus file, ImageModel model)
{
    /// <summary>
    /// An image that fits this many times worse than the median one, or whose atom number is this far off, is a bad shot.
    /// </summary>
    private const double OutlierFactor = 4;

    private readonly List<Observation> _observations = [];
    private readonly SortedDictionary<int, string> _unusable = [];
    private Dictionary<Observation, string> _outliers = [];

    public BenchFit Fit { get; private set; } = BenchFit.Before(BenchFigures.AsInFile(file));

    public IReadOnlyList<Observation> Used => [.. _observations.Where(observation => !_outliers.ContainsKey(observation))];

    /// <summary>The shots that were left out, each with the reason.</summary>
    public IEnumerable<KeyValuePair<int, string>> Dropped =>
        _unusable.Concat(_outliers.Select(outlier => KeyValuePair.Create(outlier.Key.Number, outlier.Value))).OrderBy(shot => shot.Key);

    public void AddMissing(int number, string reason) => _unusable[number] = reason;

    public void Add(int number, ShotPlan plan, double[] momentaHbarK, double[] signal)
    {
        var observation = new Observation(number, plan, momentaHbarK, signal, model, Fit.Belief);
        if (observation.Defect is { } defect)
        {
            AddMissing(number, defect);
            return;
        }

        _observations.Add(observation);
    }

    /// <summary>
    /// Fits again. Runs of the full equation are dear, so unless thorough it renews only the corrections that are most out of date.
    /// </summary>
    public void Update(bool thorough = false)
    {
        if (_observations.Count == 0)
        {
            return;
        }

        Screen();
        Fit = BenchFit.Of(Used, Fit.Belief);
        Screen();
        var belief = Fit.Belief;
        double Staleness(Observation observation) =>
            observation.CorrectedFor is { } old && Reals.Difference(old.Unknowns, belief.Unknowns) is var moved
                ? Reals.Dot(moved, moved)
                : double.PositiveInfinity;
        Observation[] stale =
            [.. Used.OrderByDescending(Staleness).Where((observation, rank) => thorough || rank < 2 || observation.CorrectedFor is null)];
        Cores.ForEach(stale.Length, i => stale[i].Correct(belief));
        Fit = BenchFit.Of(Used, belief);
    }

    /// <summary>Tries the model with a second eddy time constant. Null if there are too few images, or the file already has one.</summary>
    public SecondEddyTest? TrySecondEddy()
    {
        if (Used.Count < 3 || file.Coil.Eddy2Fraction > 0)
        {
            return null;
        }

        BenchFit With(double timeUs) => BenchFit.Of(Used, new BenchFigures(file, [.. Fit.Belief.Unknowns, 0]) { SecondEddyUs = timeUs });
        var best = new[] { With(Fit.Belief.EddyUs / 5), With(5 * Fit.Belief.EddyUs) }.MinBy(fit => fit.ChiSquared)!;
        return new SecondEddyTest(best.Belief.SecondEddyUs, Math.Max(Fit.ChiSquared - best.ChiSquared, 0) / Math.Max(best.Misfit, 1));
    }

    /// <summary>Reads each shot's atom number off its image's height, and sets aside the shots that stand out.</summary>
    private void Screen()
    {
        var shots = _observations.Select(observation =>
        {
            var (residuals, height) = observation.Compare(Fit.Belief);
            return (Observation: observation, Height: height, Misfit: Reals.Dot(residuals, residuals) / residuals.Length);
        }).ToArray();
        double height = shots.Select(shot => shot.Height).Median(), misfit = Math.Max(shots.Select(shot => shot.Misfit).Median(), 1);
        _outliers = [];
        foreach (var shot in shots)
        {
            double share = height > 0 ? shot.Height / height : 1;
            shot.Observation.AtomShare = Math.Clamp(share, 0.5, 2);

            // Among few shots, a poor fit is more likely the belief's fault than the shot's.
            if (shots.Length > 2 && Math.Abs(Math.Log(Math.Max(share, 1e-9))) > Math.Log(2))
            {
                _outliers[shot.Observation] = $"it had {Readable.Number(Math.Max(share, 0), 2)} times the usual atoms";
            }
            else if (shots.Length > 4 && shot.Misfit > OutlierFactor * misfit)
            {
                _outliers[shot.Observation] = $"its image fits {Readable.Number(shot.Misfit / misfit, 2)} times worse than the others";
            }
        }

        if (_outliers.Count == shots.Length)
        {
            _outliers = [];
        }
    }
}
