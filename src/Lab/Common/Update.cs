namespace Bridge.Lab;

/// <summary>What an <see cref="Update"/> is about.</summary>
public enum UpdateKind
{
    /// <summary>A stage of the work has begun, or has come further. The text is the stage's name.</summary>
    Stage,

    /// <summary>The stage of that name is over.</summary>
    StageEnded,

    /// <summary>Something worth knowing has happened.</summary>
    Note,

    /// <summary>Something calls for a second look.</summary>
    Warning,

    /// <summary>A result of a workflow that keeps running, such as the figures of one shot.</summary>
    Finding,
}

/// <summary>What a workflow tells its caller while it runs. Updates may come from any thread.</summary>
public sealed class Update
{
    internal Update(UpdateKind kind, string text)
    {
        Kind = kind;
        Text = text;
    }

    /// <summary>What it is about.</summary>
    public UpdateKind Kind { get; }

    /// <summary>A stage's name, or a sentence.</summary>
    public string Text { get; }

    /// <summary>How much of a stage is done, from 0 to 1. Null when it begins.</summary>
    public double? Fraction { get; internal init; }

    /// <summary>A few more words on a stage, such as its iteration.</summary>
    public string? Detail { get; internal init; }
}
