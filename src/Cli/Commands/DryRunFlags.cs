using System.CommandLine;
using Bridge.Apparatus;
using Bridge.Cli.Shell;
using Bridge.Lab.Simulated;
using Bridge.Physics;

namespace Bridge.Cli.Commands;

/// <summary>The cloud, the apparatus as the gateway knows it, and as it really is where that differs.</summary>
internal sealed record DryRunSetup(Experiment Experiment, Apparatus Apparatus, Apparatus? Truth);

/// <summary>The flags that name a dry run's files.</summary>
internal sealed class DryRunFlags
{
    private readonly Option<string> _experiment = Flags.File("--experiment", "The condensate and its lattice.", required: true);
    private readonly Option<string> _apparatus = Flags.File("--apparatus", "The bench. None of its own links is opened.", required: true);
    private readonly Option<string> _truth = TruthFlag();

    /// <summary>Adds the flags to the command.</summary>
    public DryRunFlags(Command command)
    {
        command.Add(_experiment);
        command.Add(_apparatus);
        command.Add(_truth);
    }

    public static Option<string> TruthFlag() => Flags.File("--truth", "An apparatus file that says what the simulated hardware really is.");

    public static DryRunSetup Load(string experimentPath, Apparatus apparatus, string? truthPath, Terminal terminal)
    {
        var setup = new DryRunSetup(Experiment.Load(experimentPath), apparatus, truthPath is null ? null : ApparatusFile.Load(truthPath));
        foreach (string warning in setup.Experiment.Warnings)
        {
            terminal.Warn(warning);
        }

        return setup;
    }

    public DryRunSetup Read(ParseResult parsed, Terminal terminal) =>
        Load(parsed.GetRequiredValue(_experiment), ApparatusFile.Load(parsed.GetRequiredValue(_apparatus)), parsed.GetValue(_truth), terminal);
}
