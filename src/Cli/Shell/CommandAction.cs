using System.CommandLine;
using System.CommandLine.Invocation;

namespace Bridge.Cli.Shell;

/// <summary>The body of a command: <c>command.Action = new CommandAction((parsed, terminal) => ...)</c>.</summary>
internal sealed class CommandAction(Func<ParseResult, Terminal, Task<ExitStatus>> run) : AsynchronousCommandLineAction
{
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1.5);

    public CommandAction(Func<ParseResult, Terminal, ExitStatus> run)
        : this((parsed, terminal) => Task.FromResult(run(parsed, terminal)))
    {
    }

    /// <summary>
    /// For a command with long steps that cannot be interrupted. Shortly after a Ctrl-C it is given up, and its thread ends with
    /// the process. Files are written whole or not at all, so that loses nothing.
    /// </summary>
    public bool CanBeGivenUp { get; init; }

    public async Task<ExitStatus> RunAsync(ParseResult parsed, Terminal terminal)
    {
        if (!CanBeGivenUp)
        {
            return await run(parsed, terminal);
        }

        var running = Task.Run(() => run(parsed, terminal));
        await ((Task)running.WaitAsync(terminal.Cancellation)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        using var grace = new CancellationTokenSource(Grace);
        return await running.WaitAsync(grace.Token);
    }

    public override async Task<int> InvokeAsync(ParseResult parseResult, CancellationToken cancellationToken = default) =>
        (int)await run(parseResult, Terminal.ForConsole(cancellationToken));
}
