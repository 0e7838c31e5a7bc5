using System.Text.Json.Nodes;
using Bridge.Apparatus;
using Bridge.Lab.Calibration;
using Bridge.Lab.Common;
using Bridge.Waveforms;

namespace Bridge.Lab;

/// <summary>The figures that measured data fix, and the apparatus with them in it.</summary>
public sealed class CalibrationResult : WorkflowResult
{
    internal CalibrationResult(Findings findings, string dataPath, ApparatusSettings before)
    {
        Findings = findings;
        DataPath = dataPath;
        Before = before;

        // What is handed back must be a file that the gateway takes.
        Apparatus = findings.ChangesAnything
            ? ApparatusFile.Parse(findings.ApplyTo(before.Toml, before.Name), $"{before.Name} as calibrated from {dataPath}")
            : null;
    }

    /// <summary>The apparatus with the fixed figures in it, and its comments and limits as they were. Null if the data fix none.</summary>
    public ApparatusSettings? Apparatus { get; }

    /// <summary>The figures that the data fix, under their keys in the apparatus file.</summary>
    public IReadOnlyDictionary<string, double> Figures =>
        Findings.Estimates.Where(estimate => estimate.IsFixed).ToDictionary(estimate => estimate.Key, estimate => estimate.Value);

    /// <inheritdoc/>
    public override string Summary => FindingsText.Describe(Findings);

    /// <inheritdoc/>
    public override IReadOnlyList<string> Warnings => Findings.Warnings;

    internal Findings Findings { get; }

    internal string DataPath { get; }

    internal ApparatusSettings Before { get; }

    /// <inheritdoc/>
    public override JsonObject ToJson() => FindingsText.ToJson(Findings);

    /// <summary>Writes apparatus.toml, and gives its path; or null if the data fix no figure.</summary>
    /// <exception cref="InputException">It would overwrite the file that the calibration started from.</exception>
    public string? Save(string folder)
    {
        string path = Path.Combine(folder, "apparatus.toml");
        OutputGuard.RequireUntouched([Before.Name], [path]);
        if (Apparatus is null)
        {
            return null;
        }

        AtomicFile.WriteText(path, Apparatus.Toml);
        return path;
    }
}
