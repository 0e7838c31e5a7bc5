using Bridge.Lab;
using Bridge.Lab.Calibration;
using Bridge.Lab.Common;
using Bridge.Reports.Layout;
using Bridge.Reports.Plots;

namespace Bridge.Reports.Pages;

/// <summary>The report of a calibration.</summary>
internal static class CalibrationPage
{
    public static Report Of(CalibrationResult result)
    {
        var findings = result.Findings;
        var (tone, words) = findings switch
        {
            { ChangesAnything: false } => (Tone.Bad, "These data fix none of the figures, so no apparatus file was written."),
            _ when FindingsText.Doubts(findings).Any() => (Tone.Caution, "These data fix some of the figures. The others keep their values."),
            { Warnings.Count: > 0 } => (Tone.Caution, "The calibration is written. Read the warnings before you use it."),
            _ => (Tone.Good, "The model fits the data, and the calibration is written."),
        };
        var verdict = new Verdict(tone, words, [.. FindingsText.Figures(findings)]);
        var report = new Report($"Calibration of the {findings.Table} from {Path.GetFileName(result.DataPath)}", verdict)
            .Warnings(FindingsText.Doubts(findings))
            .Warnings(findings.Warnings);

        var data = findings.Fit;
        double[] fine = [.. Enumerable.Range(0, 2001).Select(step => double.Lerp(data.X[0], data.X[^1], step / 2000.0))];
        return report.Section("Fit").Text(string.Join(" ", findings.Columns.Select(FindingsText.Describe))).Figures(
                new LinePlot("Data and fit", data.XLabel, data.YLabel).Points("measured", data.X, data.Y)
                    .Line("fit", fine, [.. fine.Select(data.Curve)]),
                new LinePlot("Residuals", data.XLabel, data.YLabel) { Caption = $"Measured less fitted; rms {Readable.Number(data.Rms)}." }
                    .Points("", data.X, data.Residuals).Limit("", 0),
                findings.Curve is { } curve
                    ? new LinePlot("The table that the gateway inverts", data.XLabel, "Depth (recoil energies)")
                        .Line("", curve.Drives, curve.DepthsEr)
                    : null)
            .Text(
                "Uncertainties are 68% intervals from the scatter about the fit. They leave out errors in the probe's own scale. "
                + "No limit is changed.")
            .Provenance(("Data", result.DataPath), ("Apparatus", result.Before.Name));
    }
}
