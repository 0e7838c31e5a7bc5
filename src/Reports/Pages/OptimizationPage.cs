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
        string title = $"{(result.IsPlain ? "Plain" : "Optimised")} ramp for {Path.GetFileName(experiment.Name)}";
        var report = new Report(title, VerdictOf(run)).Warnings(run.Warnings);
        if (run.Worth is { } worth)
        {
            report.Section("Is it worth it?").Text(string.Join(' ', worth.Remarks));
        }

        report.Ramps(result.IsPlain ? [("", result.Waveform)] : [("Optimised", result.Waveform), ("Plain ramp", experiment.PlainRamp())]);
        if (result.Simulated is { IsOnLowestBand: false } simulated)
        {
            report.Cloud(simulated, result.IsPlain ? null : result.Plain);
            AddSensitivity(report, run.Sensitivity);
            report.Convergence(simulated, result.History, $"Iteration 0 is the first ramp that it played. {run.WhyItStopped}");
        }

        if (run.Plan is { } plan)
        {
            report.Commands(plan.Apparatus, plan.Trap.Table!, plan.Lattice.Table!, plan.Margins, result.Waveform.DurationUs);
        }

        report.Provenance(("Experiment", experiment.Name), ("Guess", experiment.Goal.GuessFile), ("Apparatus", run.Apparatus?.Name))
            .Listing(Path.GetFileName(experiment.Name), experiment.Source);
        return run.Apparatus is { } apparatus ? report.Listing(Path.GetFileName(apparatus.Name), apparatus.Toml) : report;
    }

    private static Verdict VerdictOf(Optimization run)
    {
        if (run.Result.Simulated is not { IsOnLowestBand: false } simulated)
        {
            return CloudVerdict.Unverified;
        }

        var goal = run.Experiment.Goal;
        var verdict = CloudVerdict.Of(simulated, run.Experiment, run.Result.Plain);
        double? worst = run.Sensitivity?.Corners.Max(corner => corner.Result.Figures.SpreadFor(goal));
        return (run.Result.IsPlain ? verdict with { Words = $"The plain ramp is the best that was found. {verdict.Words}" } : verdict)
            .Doubted(run.Afterwards is { Warning: not null, Spread: >= CloudVerdict.Flat }, "It does not stay so after the ramp.")
            .Doubted(verdict.Tone == Tone.Good && worst >= CloudVerdict.Flat, "It is not flat for every cloud of the ensemble.")
            .Doubted(
                verdict.Tone == Tone.Good && run.Played?.Figures.SpreadFor(goal) >= CloudVerdict.Flat, "It is not flat as the apparatus plays it.");
    }

    private static void AddSensitivity(Report report, Sensitivity? sensitivity)
    {
        if (sensitivity is null)
        {
            return;
        }

        string spread = sensitivity.WorstHeldSpread is null ? "Phase spread" : "Held phase spread";
        string caption = sensitivity.AreCurvesEstimates ? "One error at a time, estimated on the lowest band." : "One error at a time.";
        var plot = new LinePlot("Sensitivity", "Error (%)", spread) { LogY = true, Caption = caption };
        foreach (var curve in sensitivity.Curves)
        {
            plot.Line(curve.Name, [.. curve.Errors.Select(error => 100 * error)], curve.Spreads);
        }

        report.Section("Robustness").Figures(plot).Table(
            ["Atom number (%)", "Depth (%)", "Trap (%)", spread, "Excited fraction"],
            sensitivity.Corners.Select(corner =>
            {
                var error = corner.Deviation;
                var figures = corner.Result.Figures;
                double worst = figures.HeldPhaseSpread ?? figures.PhaseSpread;
                double[] row = [100 * error.Atoms, 100 * error.Depth, 100 * error.Trap, worst, figures.ExcitedFraction];
                return Array.ConvertAll(row, value => Readable.Number(value));
            }));
    }
}
