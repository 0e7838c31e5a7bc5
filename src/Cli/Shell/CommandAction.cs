using System.CommandLine;
using System.CommandLine.Invocation;

namespace Bridge.Cli.Shell;

/// <summary>The body of a command: <c>command.Action = new CommandAction((parsed, terminal) => ...)</c>.</summary>
internal sealed class CommandAction(Func<ParseResult, Terminal, Task<ExitStatus>> run) : AsynchronousCommandLineAction
{
    public CommandAction(Func<ParseResult, Terminal, ExitStatus> run)
        : this((parsed, terminal) => Task.FromResult(run(parsed, terminal)))
    {
    }

    public Task<ExitStatus> RunAsync(ParseResult parsed, Terminal terminal) => run(parsed, terminal);

    public override async Task<int> InvokeAsync(ParseResult parseResult, CancellationToken cancellationToken = default) =>
        (int)await run(parseResult, Terminal.ForConsole(cancellationToken));
}
