using System.CommandLine;
using Bridge.Apparatus;
using Bridge.Cli.Shell;
using Bridge.Physics;

namespace Bridge.Cli.Commands;

/// <summary>The flags that several commands share, and the reading of the files that they name.</summary>
internal static class Inputs
{
    public static Option<string> Truth() => Flags.File("--truth", "An apparatus file that says what the simulated hardware really is.");

    public static Option<string> ScaleExperiment() =>
        Flags.File("--experiment", "Gives trap_hz and depth_er where the waveform file does not.");

    public static Option<int?> Seed() => Flags.Integer("--seed", "Of the simulated camera's noise.");

    public static Option<string> Journal()
    {
        var option = Flags.File("--journal", "The journal of shots.");
        option.DefaultValueFactory = _ => "shots.db";
        return option;
    }

    /// <summary>Null where the flag was not given.</summary>
    public static Experiment? ExperimentOf(this ParseResult parsed, Option<string> flag) =>
        parsed.GetValue(flag) is { } path ? Experiment.Load(path) : null;

    /// <inheritdoc cref="ExperimentOf"/>
    public static ApparatusSettings? ApparatusOf(this ParseResult parsed, Option<string> flag) =>
        parsed.GetValue(flag) is { } path ? ApparatusFile.Load(path) : null;

    /// <summary>The value of an enumeration that a flag of choices names.</summary>
    public static T? ChoiceOf<T>(this ParseResult parsed, Option<string> flag)
        where T : struct, Enum => parsed.GetValue(flag) is { } word ? Enum.Parse<T>(word, ignoreCase: true) : null;
}
