using Bridge.Waveforms;

namespace Bridge.Lab.Calibration;

/// <summary>What one calibration found.</summary>
/// <param name="Table">The table of the apparatus file that it concerns.</param>
/// <param name="Fit">The data and the curve through them.</param>
/// <param name="Estimates">Those that are fixed go into the file.</param>
internal sealed record Findings(string Table, FittedData Fit, IReadOnlyList<Estimate> Estimates)
{
    /// <summary>Which columns were fitted, and in which units.</summary>
    public required IReadOnlyList<ColumnUse> Columns { get; init; }

    /// <summary>The rows that have no part in the fit.</summary>
    public required IReadOnlyList<LeftOut> LeftOut { get; init; }

    /// <summary>What else the user should know. Like a doubt, a note names an option by its property, in backticks.</summary>
    public required IReadOnlyList<string> Notes { get; init; }

    /// <summary>All that calls for a second look, as sentences.</summary>
    public IReadOnlyList<string> Warnings => [.. LeftOut.Select(lines => lines.Note), .. Notes, .. Estimates.SelectMany(Roughness)];

    /// <summary>A measured curve that goes into the file.</summary>
    public DepthTable? Curve { get; init; }

    /// <summary>Keys that the new figures replace.</summary>
    public IReadOnlyList<string> Superseded { get; init; } = [];

    public bool ChangesAnything => Curve is not null || Estimates.Any(estimate => estimate.IsFixed);

    public string ApplyTo(string toml, string name)
    {
        var editor = new TomlEditor(toml, name);
        foreach (var estimate in Estimates.Where(estimate => estimate.IsFixed))
        {
            editor.Set(Table, estimate.Key, estimate.Value);
        }

        if (Curve is not null)
        {
            editor.Set(Table, Curve.DriveKey, Curve.Drives).Set(Table, DepthTable.DepthKey, Curve.DepthsEr);
        }

        return Superseded.Aggregate(editor, (edited, key) => edited.Remove(Table, key)).Text;
    }

    private static IEnumerable<string> Roughness(Estimate estimate) => estimate.IsFixed && 2 * estimate.Uncertainty > 0.05 * estimate.Value
        ? [$"The data fix {estimate.Key} only roughly: it may be off by more than 5%."]
        : [];
}

/// <summary>Measured points in order of x, and the fitted curve, in the units of the labels.</summary>
internal sealed record FittedData(string XLabel, string YLabel, double[] X, double[] Y, Func<double, double> Curve)
{
    public double[] Residuals => [.. X.Select((x, index) => Y[index] - Curve(x))];

    public double Rms => Math.Sqrt(Residuals.Average(residual => residual * residual));
}

/// <summary>Depth against drive, both strictly rising.</summary>
internal sealed record DepthTable(string DriveKey, double[] Drives, double[] DepthsEr, double UncertaintyEr)
{
    public const string DepthKey = "calibration_depths_er";
}
