using System.Text.Json.Nodes;

namespace Bridge.Lab.Common;

/// <summary>The result of a workflow that has nothing more to offer than its JSON.</summary>
internal sealed class PlainResult(JsonObject json, string summary) : WorkflowResult
{
    public override string Summary => summary;

    public override JsonObject ToJson() => json.DeepClone().AsObject();
}
