using Bridge.Lab.Clouds;
using Bridge.Physics;

namespace Bridge.Lab;

/// <summary>How a replayed waveform ended, from best to worst.</summary>
public enum ReplayOutcome
{
    /// <summary>It met every check.</summary>
    Passed,

    /// <summary>It missed a check, or broke a limit of the apparatus.</summary>
    Failed,

    /// <summary>It could not be read.</summary>
    Unreadable,

    /// <summary>The simulated gateway failed to play it.</summary>
    NotPlayed,
}

/// <summary>One waveform of a replay.</summary>
public sealed class ReplayedCase
{
    internal ReplayedCase(string name, ReplayOutcome outcome, IReadOnlyList<string> problems)
    {
        Name = name;
        Outcome = outcome;
        Problems = problems;
    }

    /// <summary>The file as it was named, and for a journal the shot.</summary>
    public string Name { get; }

    /// <summary>How it ended.</summary>
    public ReplayOutcome Outcome { get; }

    /// <summary>Why it did not pass.</summary>
    public IReadOnlyList<string> Problems { get; }

    /// <summary>Null if it was not played.</summary>
    public Figures? Figures { get; internal init; }

    /// <summary>The main figures on one line, or null.</summary>
    public string? FigureLine => Figures is null ? null : FigureOutput.Line(Figures);

    /// <summary>What calls for a second look, and does not fail it.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>How long it took.</summary>
    public TimeSpan Time { get; internal set; }
}
