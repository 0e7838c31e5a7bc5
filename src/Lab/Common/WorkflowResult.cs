using System.Text.Json.Nodes;

namespace Bridge.Lab;

/// <summary>What every workflow gives back. Most have a result of their own kind, with their figures as properties.</summary>
public abstract class WorkflowResult
{
    private protected WorkflowResult()
    {
    }

    /// <summary>The result in a few lines, for a person.</summary>
    public abstract string Summary { get; }

    /// <summary>What calls for a second look, as sentences. They name an option by its property, in backticks.</summary>
    public virtual IReadOnlyList<string> Warnings => [];

    /// <summary>All of the result, under the keys that the manual lists. Each call gives a new object.</summary>
    public abstract JsonObject ToJson();
}
