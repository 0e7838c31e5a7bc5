using System.Text.Json.Nodes;
using Bridge.DeviceGateway.Errors;
using Bridge.Lab.Clouds;
using Bridge.Lab.Common;

namespace Bridge.Lab;

/// <summary>How each waveform of a replay ended.</summary>
public sealed class ReplayResult : WorkflowResult
{
    internal ReplayResult(IReadOnlyList<ReplayedCase> cases) => Cases = cases;

    /// <summary>In the order in which they were named. There is at least one.</summary>
    public IReadOnlyList<ReplayedCase> Cases { get; }

    /// <summary>The worst outcome among them.</summary>
    public ReplayOutcome Outcome => Cases.Max(each => each.Outcome);

    /// <inheritdoc/>
    public override string Summary => string.Join('\n',
    [
        .. Cases.SelectMany(Lines),
        $"{Count("passed")} passed, {Count("failed")} failed, {Count("error")} could not be replayed.",
    ]);

    /// <inheritdoc/>
    public override JsonObject ToJson() => new()
    {
        ["passed"] = Count("passed"),
        ["failed"] = Count("failed"),
        ["errors"] = Count("error"),
        ["cases"] = Json.Array(Cases.Select(ToJson)),
    };

    private static string Word(ReplayedCase replayed) => replayed.Outcome switch
    {
        ReplayOutcome.Passed => "passed",
        ReplayOutcome.Failed => "failed",
        _ => "error",
    };

    private static IEnumerable<string> Lines(ReplayedCase replayed)
    {
        string figures = replayed.FigureLine is { } line ? $": {line}" : "";
        var remarks = replayed.Problems.Concat(replayed.Warnings.Select(warning => $"warning: {warning}"));
        return remarks.Select(remark => $"        {remark}").Prepend($"{Word(replayed),-6}  {RequestLimits.OneLine(replayed.Name)}{figures}");
    }

    private static JsonObject ToJson(ReplayedCase replayed)
    {
        var json = replayed.Figures is { } figures ? FigureOutput.Json(figures) : [];
        json.Insert(0, "name", replayed.Name);
        json.Insert(1, "result", Word(replayed));
        json["problems"] = Json.Array(replayed.Problems);
        json["warnings"] = Json.Array(replayed.Warnings);
        return json;
    }

    private int Count(string word) => Cases.Count(each => Word(each) == word);
}
