using System.CommandLine;
using Bridge.Cli.Shell;

namespace Bridge.Cli.Commands;

/// <summary>The flags that name a dry run's files.</summary>
internal sealed class DryRunFlags
{
    /// <summary>Adds the flags to the command.</summary>
    public DryRunFlags(Command command)
    {
        command.Add(Experiment);
        command.Add(Apparatus);
        command.Add(Truth);
    }

    public Option<string> Experiment { get; } = Flags.File("--experiment", "The condensate and its lattice.", required: true);

    public Option<string> Apparatus { get; } = Flags.File("--apparatus", "The bench. None of its own links is opened.", required: true);

    public Option<string> Truth { get; } = Inputs.Truth();
}
