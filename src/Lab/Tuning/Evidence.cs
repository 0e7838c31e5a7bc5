using Bridge.Apparatus;
using Bridge.Apparatus.Coil;
using Bridge.Apparatus.Planning;
using Bridge.Lab.Common;
using Bridge.Numerics.Threading;
using Bridge.Numerics.Vectors;
using MathNet.Numerics.Statistics;

namespace Bridge.Lab.Tuning;

/// <summary>The images so far, and the fit to those that can be believed.</summary>
internal sealed class Evidence(ApparatusSettings file, ImageModel model)
{
    /// <summary>An image that fits this many times worse than the median one is a bad shot.</summary>
    private const double OutlierMisfit = 4;

    /// <summary>So is one whose atom number is off the median by this factor.</summary>
    private const double OutlierAtoms = 2;

    /// <summary>Besides those that have none yet, this many images get a new correction after each shot.</summary>
    private const int CorrectionsPerUpdate = 2;

    /// <summary>A second eddy time is tried at this factor below and above the first.</summary>
    private const double SecondEddyRatio = 5;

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
        bool IsDue(Observation observation, int rank) => thorough || rank < CorrectionsPerUpdate || observation.CorrectedFor is null;
        Observation[] stale = [.. Used.OrderByDescending(observation => Staleness(observation, belief)).Where(IsDue)];
        Cores.ForEach(stale.Length, i => stale[i].Correct(belief));
        Fit = BenchFit.Of(Used, belief);
    }

    /// <summary>Tries the model with a second eddy time constant. Null if there are too few images, or the file already has one.</summary>
    public SecondEddyTest? TrySecondEddy()
    {
        if (Used.Count < 3 || Fit.Belief.Trap is not CoilActuator { Eddy2Fraction: 0 } coil)
        {
            return null;
        }

        double[] timesUs = [coil.EddyUs / SecondEddyRatio, SecondEddyRatio * coil.EddyUs];
        var best = timesUs.Select(timeUs => BenchFit.Of(Used, Fit.Belief.WithSecondEddy(timeUs))).MinBy(fit => fit.ChiSquared)!;

        // Where even the larger model does not fit, the noise was taken too small by that much.
        double chiSquaredGain = Math.Max(Fit.ChiSquared - best.ChiSquared, 0) / Math.Max(best.Misfit, 1);
        return new SecondEddyTest(best.Belief.SecondEddyUs!.Value, chiSquaredGain);
    }

    /// <summary>The squared distance from a belief to the one for which an image was last corrected.</summary>
    private static double Staleness(Observation observation, BenchFigures belief)
    {
        if (observation.CorrectedFor is not { } old)
        {
            return double.PositiveInfinity;
        }

        double[] moved = Reals.Difference(old.Unknowns, belief.Unknowns);
        return Reals.Dot(moved, moved);
    }

    /// <summary>Reads each shot's atom number off its image's height, and sets aside the shots that stand out.</summary>
    private void Screen()
    {
        var shots = _observations.Select(observation =>
        {
            var comparison = observation.Compare(Fit.Belief);
            return (Observation: observation, comparison.Height, comparison.Misfit);
        }).ToArray();
        double height = shots.Select(shot => shot.Height).Median();
        double misfit = Math.Max(shots.Select(shot => shot.Misfit).Median(), 1);
        _outliers = [];
        foreach (var shot in shots)
        {
            double share = height > 0 ? shot.Height / height : 1;
            shot.Observation.AtomShare = Math.Clamp(share, 1 / OutlierAtoms, OutlierAtoms);

            // Among few shots, a poor fit is more likely the belief's fault than the shot's.
            if (shots.Length > 2 && share is < 1 / OutlierAtoms or > OutlierAtoms)
            {
                _outliers[shot.Observation] = $"it had {Readable.Number(Math.Max(share, 0), 2)} times the usual atoms";
            }
            else if (shots.Length > 4 && shot.Misfit > OutlierMisfit * misfit)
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
