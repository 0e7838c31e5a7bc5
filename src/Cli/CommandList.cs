using System.CommandLine;

namespace Bridge.Cli;

/// <summary>
/// Every command, in the order that help shows them. Only the one that was asked for is built, which keeps start-up short.
/// </summary>
internal static class CommandList
{
    public static IReadOnlyList<(string Name, Func<Command> Create)> All { get; } =
    [
        ("demo", Commands.DemoCommand.Create),
        ("init", Commands.InitCommand.Create),
        ("optimize", Commands.OptimizeCommand.Create),
        ("simulate", Commands.SimulateCommand.Create),
        ("calibrate", Commands.CalibrateCommand.Create),
        ("tune", Commands.TuneCommand.Create),
        ("export", Commands.ExportCommand.Create),
        ("dry-run", Commands.DryRunCommand.Create),
        ("serve", Commands.ServeCommand.Create),
        ("agent", Commands.AgentCommand.Create),
        ("emulate", Commands.EmulateCommand.Create),
        ("push", Commands.PushCommand.Create),
        ("replay", Commands.ReplayCommand.Create),
        ("abort", Commands.AbortCommand.Create),
        ("shots", Commands.ShotsCommand.Create),
        ("credentials", Commands.CredentialsCommand.Create),
    ];
}
