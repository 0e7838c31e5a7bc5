using Bridge.Waveforms;

namespace Bridge.Cli.Calibration;

/// <summary>What one calibration found.</summary>
/// <param name="Table">The table of the apparatus file that it concerns.</param>
/// <param name="Fit">The data and the curve through them.</param>
/// <param name="Estimates">Those that are fixed go into the file.</param>
internal sealed record Findings(string Table, FittedData Fit, IReadOnlyList<Estimate> Estimates)
{
    public List<string> Warnings { get; init; } = [];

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
