using Bridge.Lab.Common;
using Bridge.Numerics.Fitting;
using Bridge.Waveforms;
using Bridge.Waveforms.Tables;
using MathNet.Numerics.Statistics;

namespace Bridge.Lab.Calibration;

/// <summary>An AOM's readings without those that are clipped, ready for either model.</summary>
internal sealed class AomSweep
{
    private const int FewestLevels = 6;
    private const int MostPoints = 100_000;
    private const double MostHiddenShare = 0.01;

    private readonly NumberTable _table;
    private readonly AomTable _read;
    private readonly AomTableOptions _options;
    private readonly List<string> _notes = [];
    private readonly double _span;
    private readonly double _resolution;
    private readonly bool _overloadsAtPeak;

    /// <summary>With <paramref name="suspectsRepeats"/>, a highest or lowest reading that repeats at all is taken as clipped.</summary>
    public AomSweep(NumberTable table, bool inWords, AomTableOptions options, bool suspectsRepeats = false)
    {
        _table = table;
        _options = options;
        InWords = inWords;
        LeftOut = new LeftOutRows(table);
        _read = AomTable.Read(table, inWords, options, LeftOut, _notes);
        var all = _read.Points;
        RequireEnough(all);

        _span = Span(all);
        _resolution = Math.Min(Medians.Resolution(all.Y), 0.01 * _span);

        // Rounded decibels lie on no even grid once they are linear, and their repeats would pass for clipping.
        double[] steady = Medians.Running(all.Y, 1);
        Top = AomClipping.AtTop(all, Math.Max(_resolution, _read.DecibelStepAt(steady.Max())));
        Bottom = AomClipping.AtBottom(all, Math.Max(_resolution, _read.DecibelStepAt(steady.Min())), inWords);
        if (suspectsRepeats)
        {
            Top ??= AomClipping.Suspected(all, all.Y.Max());
            Bottom ??= AomClipping.Suspected(all, all.Y.Min());
        }

        // A servo may well stay dark up to some voltage. An amplitude word has no such threshold.
        if (!inWords && Math.Abs(Bottom?.Level ?? _span) < 0.01 * _span)
        {
            _notes.Add("The lowest drives all read the same, and are taken as dark. A detector clipped at zero would look alike.");
            Bottom = null;
        }

        Points = LeftOut.Keep(all, [.. all.Y.Select(power => power != Top?.Level && power != Bottom?.Level)], Flaw.Clipped);
        _span = Span(RequireEnough(Points));

        // A detector out of its range may also say so, in place of a reading.
        int[] overloads = LeftOut.Rows(Flaw.Overload);
        double[] unclipped = Medians.Running(Points.Y, 1);
        double brightest = Points.X[Array.IndexOf(unclipped, unclipped.Max())];
        double[] beyond = [.. overloads.Select(row => _read.AllDrives[row]).Where(drive => drive > brightest && drive < 2 * all.X[^1])];
        _overloadsAtPeak = beyond.Length > Math.Max(2, 0.02 * all.Count);
        BrightestDrive = Top is { IsPadding: true } ? Points.X[^1] : beyond.Append(all.X[^1]).Max();
    }

    public bool InWords { get; }

    public Points Points { get; }

    public LeftOutRows LeftOut { get; }

    public AomClipping? Top { get; }

    public AomClipping? Bottom { get; }

    /// <summary>The highest drive at which the light was really on, whether or not the detector could follow.</summary>
    public double BrightestDrive { get; }

    public double LowestDrive => _read.LowestDrive;

    public bool IsScaledByPeak => _options.PeakDepthEr is not null;

    public string PowerLabel => _read.Power.Label;

    public InputException Error(string message) => _table.Error(message);

    /// <summary>Recoil energies for each unit of power, given the highest power above the dark level.</summary>
    public double? ErPerUnit(double highest) =>
        _options.PeakDepthEr / highest ?? (_read.Power.Heading.Unit?.Quantity == Quantity.Recoils ? 1 : null);

    /// <summary>Whether the highest power was beyond the detector's range by more than a curve through the rest can bridge.</summary>
    public bool HidesPeak(Points kept, double highest, double uncertainty)
    {
        if (_overloadsAtPeak || Top is not { IsPadding: false } top)
        {
            return _overloadsAtPeak;
        }

        // Readings on both flanks pin the curve between them. If it hardly passes the clipped level, next to nothing was cut off.
        double lastClipped = _read.Points.X[Array.LastIndexOf(_read.Points.Y, top.Level)];
        bool hasFarFlank = kept.X.Distinct().Count(drive => drive > lastClipped) >= 2;
        return !hasFarFlank || Math.Abs(highest - top.Level) + uncertainty > MostHiddenShare * _span;
    }

    public SmoothCurve Smooth(Points kept) => new(kept.X, kept.Y, LowestDrive, Points.X[^1]);

    public Screened<SmoothCurve> ScreenBySpline() => Screen(Smooth, each => SplineResiduals.Of(Points, each));

    public Screened<TFit> Screen<TFit>(Func<Points, TFit> fit, Func<Screened<TFit>, double[]> residuals)
    {
        // At the ends of a slope, a running median is off by a few steps. Between few points, so is any curve by a little.
        double step = Points.Y.Zip(Points.Y.Skip(1), (one, next) => Math.Abs(next - one)).Median();
        return Outliers.Screen(
            Outliers.RoughResiduals(Points.Y),
            Math.Max(0.1 * _span, 4 * step),
            Math.Max((Points.Count < 30 ? 0.015 : 0.006) * _span, 3 * _resolution),
            kept => fit(RequireEnough(Points.Where(kept))),
            residuals);
    }

    /// <summary>How far the curve rises. It refuses data that do not rise as linear power does.</summary>
    public double RequireRise(Points kept, SmoothCurve smooth)
    {
        double[] curve = Array.ConvertAll(kept.X, smooth.At);
        double rise = curve.Max() - curve[0];
        if (!(rise > 5 * smooth.Rms && rise > 1e-6 * kept.Y.Max(Math.Abs)))
        {
            throw Error(
                $"{PowerLabel} does not rise with {_read.Drive.Label} above its noise. "
                + $"Put the drive first, and check `{nameof(AomTableOptions.Power)}`.");
        }

        // Half of sin² takes 0.63 of the drive that nine tenths take, and half of a straight line 0.56. In decibels it takes about 0.3.
        double DriveFor(double share) => kept.X[Array.FindIndex(curve, power => power >= curve[0] + (share * rise))] - kept.X[0];
        bool statesUnit = _read.Power.Heading.UnitText is not null || ColumnKinds.IsLogarithmic(_read.Power);
        if (!statesUnit && DriveFor(0.5) < 0.42 * DriveFor(0.9))
        {
            throw Error(
                $"{PowerLabel} states no unit, and rises as a power in decibels does. "
                + $"State its unit, as in {NumberTable.ColumnsOption} word,power_dBm or word,power_mW.");
        }

        return rise;
    }

    public Findings ToFindings(bool[] kept, Func<double, double> curve, Estimate[] estimates)
    {
        var points = Points.Where(kept);
        var data = new FittedData(InWords ? "Amplitude word" : "Drive (V)", _read.PowerLabel, points.X, points.Y, curve);
        var leftOut = LeftOut.Copy();
        leftOut.Keep(Points, kept, Flaw.Outlier);
        string[] padding = Top is { IsPadding: true } && IsScaledByPeak
            ? [$"{AomCalibration.PeakOption} is taken for the depth at a drive of {Readable.Number(BrightestDrive, 5)}, the last measured."]
            : [];
        return new Findings("lattice", data, estimates)
        {
            Columns = _read.Columns,
            LeftOut = leftOut.ToList(),
            Notes = [.. padding, .. _notes],
        };
    }

    public Points RequireEnough(Points points)
    {
        int levels = points.X.Distinct().Count();
        return levels >= FewestLevels && points.Count <= MostPoints
            ? points
            : throw Error($"it has {levels} usable drive levels. Measure from {FewestLevels} to {MostPoints} points.{LeftOut.Account}");
    }

    private static double Span(Points points)
    {
        double[] smoothed = [.. points.Y.Zip(Outliers.RoughResiduals(points.Y), (power, residual) => power - residual)];
        return smoothed.Max() - smoothed.Min();
    }
}
