using System.Text.Json.Nodes;
using Bridge.Lab.Common;
using Bridge.Waveforms;

namespace Bridge.Lab.Calibration;

/// <summary>A calibration's findings as text and as JSON.</summary>
internal static class FindingsText
{
    public static string Describe(Findings findings) => string.Join(Environment.NewLine, [
        .. findings.Columns.Select(Describe),
        .. Figures(findings).Select(figure => $"{figure.Name,-20} {figure.Value,-20} {figure.Remark}"),
        .. Doubts(findings)]);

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
                ["doubt"] = estimate.Doubt,
            };
        }

        var json = new JsonObject
        {
            ["figures"] = figures,
            ["columns"] = ColumnsToJson(findings),
            ["left_out"] = Json.Array(findings.LeftOut.Select(ToJson)),
            ["residual_rms"] = findings.Fit.Rms,
            ["warnings"] = Json.Array(findings.Warnings),
        };
        if (findings.Curve is { } curve)
        {
            json[curve.DriveKey] = Json.Array(curve.Drives);
            json[DepthTable.DepthKey] = Json.Array(curve.DepthsEr);
            json["depth_uncertainty_er"] = curve.UncertaintyEr;
        }

        return json;
    }

    public static string Describe(ColumnUse use)
    {
        if (use.Number is null)
        {
            return $"The {use.Role} has no column: {use.Remark}.";
        }

        string heading = use.Heading.Length > 0 ? $", {Spelling.Quote(use.Heading)}" : "";
        string unit = use.Unit is null ? "with no unit stated" : $"in {use.Unit}";
        string remark = use.Remark is null ? "" : $": {use.Remark}";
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
                ["remark"] = use.Remark,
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

    public static IEnumerable<Headline> Figures(Findings findings) => findings.Curve is { } curve
        ?
        [
            new("Rising table", $"{curve.Drives.Length} points", $"as {curve.DriveKey}"),
            new("Deepest lattice", $"{Readable.Number(curve.DepthsEr[^1], 4)} Er", $"at a drive of {Readable.Number(curve.Drives[^1], 4)}"),
            new("Uncertainty", $"± {Readable.Number(curve.UncertaintyEr, 2)} Er", "of the curve, on average"),
        ]
        : findings.Estimates.Select(estimate => new Headline(
            estimate.Key, estimate.Reading, estimate.Previous is { } before
                ? $"{(estimate.IsFixed ? "was" : "stays")} {Readable.Number(before, 6)}"
                : null));

    public static IEnumerable<string> Doubts(Findings findings) =>
        findings.Estimates.Where(estimate => !estimate.IsFixed).GroupBy(estimate => estimate.Doubt)
        .Select(alike => $"The data cannot fix {string.Join(", ", alike.Select(estimate => estimate.Key))}: {alike.Key}");
}
