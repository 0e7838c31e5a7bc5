using Bridge.Lab.Common;
using Bridge.Lab.Optimizing;
using Bridge.Optimizer.Ramps;
using Bridge.Reports.Layout;
using Bridge.Reports.Plots;
using Bridge.Reports.Sections;

namespace Bridge.Reports.Pages;

/// <summary>The report of an optimisation.</summary>
internal static class OptimizationPage
{
    public static Report Of(Optimization run)
    {
        var experiment = run.Experiment;
        var result = run.Result;
        var verdict = CloudVerdict.Of(result.Simulated, experiment, run.Plain.Figures);
        var report = new Report($"Optimised ramp for {Path.GetFileName(experiment.Name)}", verdict)
            .Warnings(run.Warnings)
            .Ramps(("Optimised", result.Waveform), ("Plain ramp", experiment.PlainRamp()))
            .Cloud(result.Simulated, run.Plain);
        if (run.Sensitivity is { } sensitivity)
        {
            AddSensitivity(report, sensitivity);
        }

        report.Convergence(result.Simulated, result.History, $"Iteration 0 is the guess. {run.WhyItStopped}");
        if (run.Plan is { } plan)
        {
            report.Commands(plan.Apparatus, plan.Trap.Table!, plan.Lattice.Table!, plan.Margins, result.Waveform.DurationUs);
        }

        report.Provenance(("Experiment", experiment.Name), ("Guess", experiment.Goal.GuessFile), ("Apparatus", run.Apparatus?.Name))
            .Listing(Path.GetFileName(experiment.Name), experiment.Source);
        return run.Apparatus is { } apparatus ? report.Listing(Path.GetFileName(apparatus.Name), apparatus.Toml) : report;
    }

    private static void AddSensitivity(Report report, Sensitivity sensitivity)
    {
        var plot = new LinePlot("Sensitivity", "Error (%)", "Phase spread") { LogY = true, Caption = "One error at a time." };
        foreach (var curve in sensitivity.Curves)
        {
            plot.Line(curve.Name, [.. curve.Errors.Select(error => 100 * error)], curve.Spreads);
        }

        report.Section("Robustness").Figures(plot).Table(
            ["Atom number (%)", "Depth (%)", "Trap (%)", "Phase spread", "Excited fraction"],
            sensitivity.Corners.Select(corner =>
            {
                var error = corner.Deviation;
                var figures = corner.Result.Figures;
                double[] row = [100 * error.Atoms, 100 * error.Depth, 100 * error.Trap, figures.PhaseSpread, figures.ExcitedFraction];
                return Array.ConvertAll(row, value => Readable.Number(value));
            }));
    }
}
