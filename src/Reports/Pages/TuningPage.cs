using System.Text.Json.Nodes;
using Bridge.Lab.Clouds;
using Bridge.Lab.Common;
using Bridge.Lab.Tuning;
using Bridge.Physics;
using Bridge.Physics.Model;
using Bridge.Reports.Layout;
using Bridge.Reports.Plots;
using Bridge.Reports.Sections;
using Bridge.Waveforms;

namespace Bridge.Reports.Pages;

/// <summary>What a tuning tells its user.</summary>
/// <param name="Experiment">The cloud.</param>
/// <param name="Start">The starting ramp.</param>
/// <param name="Loop">The shots.</param>
/// <param name="Result">The outcome.</param>
/// <param name="Atoms">On a simulated bench, a dry run of the outcome.</param>
internal sealed record TuningOutput(Experiment Experiment, Waveform Start, TuningLoop Loop, TuningResult Result, SimulationResult? Atoms)
{
    private BenchFit Fit => Loop.Evidence.Fit;

    /// <summary>Which spread is predicted: "phase" or "site".</summary>
    private string Kind => Experiment.Goal.Objective == ObjectiveKind.FlatSites ? "site" : "phase";

    public string Summary => Result.IsImproved
        ? $"After {Loop.ShotsFired} shots the {Kind} spread should be {Number(Result.PredictedSpread)},"
            + $" down from {Number(Result.PredictedStartSpread)}."
            + " Play the new waveform with the new apparatus file."
        : $"{Loop.ShotsFired} shots found nothing better, so the starting ramp and apparatus are handed back.";

    public JsonObject ToJson()
    {
        var json = Atoms is null ? [] : FigureOutput.Json(Atoms);
        json["shots"] = Loop.ShotsFired;
        json["shots_used"] = Loop.Evidence.Used.Count;
        json["longest_pause_s"] = Loop.LongestPause.TotalSeconds;
        json["improved"] = Result.IsImproved;
        json[$"predicted_{Kind}_spread"] = Result.PredictedSpread;
        json[$"predicted_start_{Kind}_spread"] = Result.PredictedStartSpread;
        json["misfit"] = Fit.Pixels > 0 ? Fit.Misfit : null;
        json["second_eddy_chi_squared"] = Result.SecondEddy?.ChiSquaredGain;
        json["fit"] = Fit.Pixels > 0 ? FitToJson() : null;
        json["warnings"] = Json.Array(Result.Warnings);
        return json;
    }

    public Report ToReport()
    {
        var report = new Report($"Tuning of {Path.GetFileName(Experiment.Name)}", new Verdict(
            OverallTone(),
            Summary,
            new KeyFigure($"Predicted {Kind} spread", Number(Result.PredictedSpread),
                Atoms is null ? null : $"{Number(Atoms.Figures.SpreadFor(Experiment.Goal))} on the simulated bench"),
            new KeyFigure("Shots used", $"{Loop.Evidence.Used.Count} of {Loop.Attempts}"),
            new KeyFigure("Misfit (χ² per pixel)", Number(Fit.Pixels > 0 ? Fit.Misfit : null), "1 is noise alone")));
        foreach (string warning in Result.Warnings.Concat(
            Loop.Evidence.Dropped.Select(shot => $"Shot {shot.Key} was left out: {shot.Value}.")))
        {
            report.Warning(warning);
        }

        if (Fit.Pixels > 0)
        {
            AddFit(report);
        }

        if (Result.SecondEddy is { IsSignificant: false } test)
        {
            report.Text(test.Finding);
        }

        report.Ramps(("Written", Result.Waveform), ("At the start", Start));
        return (Atoms is null ? report : report.Cloud(Atoms))
            .Provenance(("Experiment", Experiment.Name), ("Apparatus", Fit.Belief.File.Name))
            .Listing("apparatus.toml, as written", Result.Apparatus.Toml);
    }

    private static string Number(double? value) => value is { } known ? Readable.Number(known, 3) : "unknown";

    private Tone OverallTone()
    {
        if (Fit.Pixels == 0)
        {
            return Tone.Bad;
        }

        return Result.IsImproved && Result.Warnings.Count == 0 ? Tone.Good : Tone.Caution;
    }

    private JsonObject FitToJson()
    {
        var json = new JsonObject();
        foreach (var figure in FittedFigures())
        {
            json[figure.Name] = new JsonObject { ["value"] = figure.Value, ["uncertainty"] = figure.Uncertainty };
        }

        return json;
    }

    private FigureRow[] FittedFigures()
    {
        var coil = Fit.Belief.File.Coil;
        FigureRow Of(string name, double? inFile, BenchUnknown unknown, Func<BenchFigures, double> read) =>
            new(name, inFile, read(Fit.Belief), Fit.Uncertainty(unknown, read));
        return
        [
            Of("lag_us", coil.LagUs, BenchUnknown.Lag, belief => belief.LagUs),
            Of("eddy_fraction", coil.EddyFraction, BenchUnknown.EddyFraction, belief => belief.EddyFraction),
            Of("eddy_us", coil.EddyUs, BenchUnknown.EddyTime, belief => belief.EddyUs),
            Of("depth_gain", 1, BenchUnknown.Depth, belief => belief.DepthGain),
            Of("atom_gain", 1, BenchUnknown.Atoms, belief => belief.AtomGain),
            Of("blur_pixels", null, BenchUnknown.Blur, belief => belief.BlurPixels),
        ];
    }

    private void AddFit(Report report)
    {
        var shots = Loop.Evidence.Used;
        ImageComparison[] comparisons = [.. shots.Select(shot => shot.Compare(Fit.Belief))];
        double[] misfits = Array.ConvertAll(comparisons, comparison => comparison.Misfit);
        int worst = Array.IndexOf(misfits, misfits.Max());
        var misfitPlot = new LinePlot("Misfit of each shot", "Shot", "χ² per pixel")
            .Points("", [.. shots.Select(shot => (double)shot.Number)], misfits)
            .Limit("noise alone", 1);
        report.Section("Fit")
            .Table(["Figure", "In the file", "Fitted", "Uncertainty"], FittedFigures().Select(figure => figure.Cells))
            .Figures(
                misfitPlot,
                CentralPeak("The first image", shots[0], comparisons[0].Residuals),
                CentralPeak("The last image", shots[^1], comparisons[^1].Residuals),
                CentralPeak("The image that fits worst", shots[worst], comparisons[worst].Residuals));
    }

    private static LinePlot CentralPeak(string title, Observation observation, double[] residuals)
    {
        int[] pixels = [.. Enumerable.Range(0, residuals.Length)
            .Where(i => Math.Abs(observation.MomentaHbarK[i]) < 1).OrderBy(i => observation.MomentaHbarK[i])];
        double[] momenta = Array.ConvertAll(pixels, i => observation.MomentaHbarK[i]);
        return new LinePlot(title, "Momentum (ħk of the lattice)", "Signal") { Caption = $"The central peak of shot {observation.Number}." }
            .Points("Measured", momenta, Array.ConvertAll(pixels, i => observation.Signal[i]))
            .Line("Model", momenta, Array.ConvertAll(pixels, i => observation.Signal[i] - (observation.Noise * residuals[i])));
    }

    private sealed record FigureRow(string Name, double? InFile, double Value, double Uncertainty)
    {
        public string[] Cells => [Name, InFile is null ? "" : Number(InFile), Number(Value), Readable.Number(Uncertainty, 2)];
    }
}
