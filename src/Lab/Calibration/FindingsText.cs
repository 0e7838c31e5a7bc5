using System.Text.Json.Nodes;
using Bridge.Cli.Shell;
using Bridge.Lab.Common;
using Bridge.Numerics.Fitting;
using Bridge.Reports.Layout;
using Bridge.Reports.Plots;
using Bridge.Waveforms;

namespace Bridge.Lab.Calibration;

/// <summary>A calibration's findings as text, as JSON and as a report.</summary>
internal static class CalibrationOutput
{
    public static string Text(Findings findings) => string.Join(Environment.NewLine, [
        .. findings.Columns.Select(Describe),
        .. Figures(findings).Select(figure => $"{figure.Name,-20} {figure.Value,-20} {figure.Remark}"),
        .. Doubts(findings)]);

    public static IEnumerable<string> Warnings(Findings findings) => findings.Warnings.Select(FlagNames.In);

    public static JsonObject ToJson(Findings findings)
    {
        var figures = new JsonObject();
        foreach (var estimate in findings.Estimates)
        {
            figures[estimate.Key] = new JsonObject
            {
                ["fixed"] = estimate.IsFixed,
                ["value"] = estimate.IsFixed ? estimate.Value : null,
                ["uncertainty"] = estimate.IsFixed ? estimate.Uncertainty : null,
                ["previous"] = estimate.Previous,
                ["doubt"] = InFlags(estimate.Doubt),
            };
        }

        var json = new JsonObject
        {
            ["figures"] = figures,
            ["columns"] = ColumnsToJson(findings),
            ["left_out"] = Json.Array(findings.LeftOut.Select(ToJson)),
            ["residual_rms"] = findings.Fit.Rms,
            ["warnings"] = Json.Array(Warnings(findings)),
        };
        if (findings.Curve is { } curve)
        {
            json[curve.DriveKey] = Json.Array(curve.Drives);
            json[DepthTable.DepthKey] = Json.Array(curve.DepthsEr);
            json["depth_uncertainty_er"] = curve.UncertaintyEr;
        }

        return json;
    }

    public static Report ToReport(Findings findings, string dataPath, string apparatusPath)
    {
        var (tone, words) = findings switch
        {
            { ChangesAnything: false } => (Tone.Bad, "These data fix none of the figures, so no apparatus file was written."),
            _ when Doubts(findings).Any() => (Tone.Caution, "These data fix some of the figures. The others keep their values."),
            { Warnings.Count: > 0 } => (Tone.Caution, "The calibration is written. Read the warnings before you use it."),
            _ => (Tone.Good, "The model fits the data, and the calibration is written."),
        };
        var report = new Report(
            $"Calibration of the {findings.Table} from {Path.GetFileName(dataPath)}", new Verdict(tone, words, [.. Figures(findings)]));
        foreach (string warning in Doubts(findings).Concat(Warnings(findings)))
        {
            report.Warning(warning);
        }

        var data = findings.Fit;
        double[] fine = [.. Enumerable.Range(0, 2001).Select(step => double.Lerp(data.X[0], data.X[^1], step / 2000.0))];
        return report.Section("Fit").Text(string.Join(" ", findings.Columns.Select(Describe))).Figures(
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
            .Provenance(("Data", dataPath), ("Apparatus", apparatusPath));
    }

    private static string? InFlags(string? message) => message is null ? null : FlagNames.In(message);

    private static string Describe(ColumnUse use)
    {
        if (use.Number is null)
        {
            return $"The {use.Role} has no column: {InFlags(use.Remark)}.";
        }

        string heading = use.Heading.Length > 0 ? $", {Spelling.Quote(use.Heading)}" : "";
        string unit = use.Unit is null ? "with no unit stated" : $"in {use.Unit}";
        string remark = use.Remark is null ? "" : $": {InFlags(use.Remark)}";
        return $"The {use.Role} is column {use.Number}{heading}, {unit}{remark}.";
    }

    private static JsonObject ColumnsToJson(Findings findings)
    {
        var columns = new JsonObject();
        foreach (var use in findings.Columns)
        {
            columns[use.Role] = new JsonObject
            {
                ["number"] = use.Number,
                ["heading"] = use.Heading,
                ["unit"] = use.Unit,
                ["remark"] = InFlags(use.Remark),
            };
        }

        return columns;
    }

    private static JsonObject ToJson(LeftOut rows) => new()
    {
        ["reason"] = rows.Flaw.ToString().ToLowerInvariant(),
        ["counted_as"] = rows.PlaceName,
        ["lines"] = Json.Array(rows.Lines.Select(line => (double)line)),
    };

    private static IEnumerable<KeyFigure> Figures(Findings findings) => findings.Curve is { } curve
        ?
        [
            new("Rising table", $"{curve.Drives.Length} points", $"as {curve.DriveKey}"),
            new("Deepest lattice", $"{Readable.Number(curve.DepthsEr[^1], 4)} Er", $"at a drive of {Readable.Number(curve.Drives[^1], 4)}"),
            new("Uncertainty", $"± {Readable.Number(curve.UncertaintyEr, 2)} Er", "of the curve, on average"),
        ]
        : findings.Estimates.Select(estimate => new KeyFigure(
            estimate.Key, estimate.Reading, estimate.Previous is { } before
                ? $"{(estimate.IsFixed ? "was" : "stays")} {Readable.Number(before, 6)}"
                : null));

    private static IEnumerable<string> Doubts(Findings findings) =>
        findings.Estimates.Where(estimate => !estimate.IsFixed).GroupBy(estimate => estimate.Doubt)
        .Select(alike => $"The data cannot fix {string.Join(", ", alike.Select(estimate => estimate.Key))}: {InFlags(alike.Key)}");
}
