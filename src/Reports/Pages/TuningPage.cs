using Bridge.Lab;
using Bridge.Lab.Common;
using Bridge.Lab.Tuning;
using Bridge.Reports.Layout;
using Bridge.Reports.Plots;
using Bridge.Reports.Sections;
using static Bridge.Lab.TuneResult;

namespace Bridge.Reports.Pages;

/// <summary>The report of a tuning.</summary>
internal static class TuningPage
{
    public static Report Of(TuneResult result)
    {
        var experiment = result.Experiment;
        var conclusion = result.Conclusion;
        var report = new Report($"Tuning of {Path.GetFileName(experiment.Name)}", VerdictOf(result))
            .Warnings(result.Warnings)
            .Warnings(result.Loop.Evidence.Dropped.Select(shot => $"Shot {shot.Key} was left out: {shot.Value}."));
        if (result.Fit.Pixels > 0)
        {
            AddFit(report, result.Fit, result.Loop.Evidence.Used);
        }

        if (conclusion.SecondEddy is { IsSignificant: false } test)
        {
            report.Text(test.Finding);
        }

        report.Ramps(("Written", conclusion.Waveform), ("At the start", result.Start));
        return (result.Atoms is null ? report : report.Cloud(result.Atoms))
            .Provenance(("Experiment", experiment.Name), ("Apparatus", result.Fit.Belief.File.Name))
            .Listing("apparatus.toml, as written", conclusion.Apparatus.Toml);
    }

    private static Verdict VerdictOf(TuneResult result)
    {
        bool fitted = result.Fit.Pixels > 0;
        var tone = result is { IsImproved: true, Warnings.Count: 0 } ? Tone.Good : Tone.Caution;
        string? truth = result.Figures is { } figures ? $"{Number(figures.SpreadFor(result.Experiment.Goal))} on the simulated bench" : null;
        return new Verdict(
            fitted ? tone : Tone.Bad,
            result.Outlook,
            new Headline($"Predicted {result.Kind} spread", Number(result.Conclusion.PredictedSpread), truth),
            new Headline("Shots used", $"{result.Loop.Evidence.Used.Count} of {result.Loop.Attempts}"),
            new Headline("Misfit (χ² per pixel)", Number(fitted ? result.Fit.Misfit : null), "1 is noise alone"));
    }

    private static void AddFit(Report report, BenchFit fit, IReadOnlyList<Observation> shots)
    {
        ImageComparison[] comparisons = [.. shots.Select(shot => shot.Compare(fit.Belief))];
        double[] misfits = Array.ConvertAll(comparisons, comparison => comparison.Misfit);
        int worst = Array.IndexOf(misfits, misfits.Max());
        var misfitPlot = new LinePlot("Misfit of each shot", "Shot", "χ² per pixel")
            .Points("", [.. shots.Select(shot => (double)shot.Number)], misfits)
            .Limit("noise alone", 1);
        report.Section("Fit")
            .Table(["Figure", "In the file", "Fitted", "Uncertainty"], fit.Figures().Select(Row))
            .Figures(
                misfitPlot,
                CentralPeak("The first image", shots[0], comparisons[0].Residuals),
                CentralPeak("The last image", shots[^1], comparisons[^1].Residuals),
                CentralPeak("The image that fits worst", shots[worst], comparisons[worst].Residuals));
    }

    private static string[] Row(FigureEstimate figure) =>
        [figure.Name, double.IsNaN(figure.InFile) ? "" : Number(figure.InFile), Number(figure.Value), Readable.Number(figure.Uncertainty, 2)];

    private static LinePlot CentralPeak(string title, Observation observation, double[] residuals)
    {
        int[] pixels = [.. Enumerable.Range(0, residuals.Length)
            .Where(i => Math.Abs(observation.MomentaHbarK[i]) < 1).OrderBy(i => observation.MomentaHbarK[i])];
        double[] momenta = Array.ConvertAll(pixels, i => observation.MomentaHbarK[i]);
        return new LinePlot(title, "Momentum (ħk of the lattice)", "Signal") { Caption = $"The central peak of shot {observation.Number}." }
            .Points("Measured", momenta, Array.ConvertAll(pixels, i => observation.Signal[i]))
            .Line("Model", momenta, Array.ConvertAll(pixels, i => observation.Signal[i] - (observation.Noise * residuals[i])));
    }
}
