using System.Text.Json.Nodes;
using Bridge.Apparatus;
using Bridge.Lab.Clouds;
using Bridge.Lab.Common;
using Bridge.Lab.Tuning;
using Bridge.Physics;
using Bridge.Physics.Model;
using Bridge.Waveforms;

namespace Bridge.Lab;

/// <summary>The apparatus as images of real shots show it, and a ramp for it. The two belong together.</summary>
public sealed class TuneResult : WorkflowResult
{
    internal TuneResult(Experiment experiment, Waveform start, TuningLoop loop, Conclusion conclusion, SimulationResult? atoms)
    {
        Experiment = experiment;
        Start = start;
        Loop = loop;
        Conclusion = conclusion;
        Atoms = atoms;
    }

    /// <summary>The ramp to play.</summary>
    public Waveform Waveform => Conclusion.Waveform;

    /// <summary>The apparatus to play it with.</summary>
    public ApparatusSettings Apparatus => Conclusion.Apparatus;

    /// <summary>False where nothing better was found, and the starting ramp and apparatus are handed back.</summary>
    public bool IsImproved => Conclusion.IsImproved;

    /// <summary>On a simulated bench, what the ramp really does there. Otherwise null.</summary>
    public Figures? Figures => Atoms?.Figures;

    /// <summary>Why the tuning ended early or learnt nothing, as a sentence. Null if it did neither.</summary>
    public string? Failure
    {
        get
        {
            bool learntNothing = Loop.Evidence.Used.Count == 0;
            string? cause = Loop.Failure ?? (learntNothing ? Loop.Evidence.Dropped.LastOrDefault().Value : null);
            return cause is null ? null : $"the tuning failed at shot {Loop.Attempts}: {cause.TrimEnd('.')}.";
        }
    }

    /// <inheritdoc/>
    public override string Summary => Atoms is null ? Outlook : $"{Outlook}{Environment.NewLine}{FigureOutput.Text(Atoms.Figures)}";

    /// <inheritdoc/>
    public override IReadOnlyList<string> Warnings => Conclusion.Warnings;

    internal Experiment Experiment { get; }

    internal Waveform Start { get; }

    internal TuningLoop Loop { get; }

    internal Conclusion Conclusion { get; }

    internal SimulationResult? Atoms { get; }

    internal BenchFit Fit => Loop.Evidence.Fit;

    /// <summary>Which spread was tuned for.</summary>
    internal string Kind => Experiment.Goal.Objective == ObjectiveKind.FlatSites ? "site" : "phase";

    internal string Outlook => IsImproved
        ? $"After {Loop.ShotsFired} shots the {Kind} spread should be {Number(Conclusion.PredictedSpread)},"
            + $" down from {Number(Conclusion.PredictedStartSpread)}. Play the new waveform with the new apparatus file."
        : $"{Loop.ShotsFired} shots found nothing better, so the starting ramp and apparatus are handed back.";

    /// <inheritdoc/>
    public override JsonObject ToJson()
    {
        var json = Atoms is null ? [] : FigureOutput.Json(Atoms);
        json["shots"] = Loop.ShotsFired;
        json["shots_used"] = Loop.Evidence.Used.Count;
        json["longest_pause_s"] = Loop.LongestPause.TotalSeconds;
        json["improved"] = IsImproved;
        json[$"predicted_{Kind}_spread"] = Conclusion.PredictedSpread;
        json[$"predicted_start_{Kind}_spread"] = Conclusion.PredictedStartSpread;
        json["misfit"] = Fit.Pixels > 0 ? Fit.Misfit : null;
        json["second_eddy_chi_squared"] = Conclusion.SecondEddy?.ChiSquaredGain;
        json["fit"] = Fit.Pixels > 0 ? FitToJson() : null;
        json["warnings"] = Json.Array(Warnings);
        return json;
    }

    internal static string Number(double? value) => value is { } known ? Readable.Number(known, 3) : "unknown";

    private JsonObject FitToJson()
    {
        var json = new JsonObject();
        foreach (var figure in Fit.Figures())
        {
            json[figure.Name] = new JsonObject { ["value"] = figure.Value, ["uncertainty"] = figure.Uncertainty };
        }

        return json;
    }
}
