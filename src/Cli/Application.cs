using System.CommandLine;
using Bridge.Cli.Shell;

namespace Bridge.Cli;

/// <summary>Parses a command line, runs its command and turns the outcome into an exit status.</summary>
internal static class Application
{
    private const string JsonFlag = "--json";

    public static Task<int> RunAsync(string[] args, Terminal terminal) => RunAsync(args, terminal, CommandList.All);

    public static async Task<int> RunAsync(string[] args, Terminal terminal, IReadOnlyList<(string Name, Func<Command> Create)> commands)
    {
        var parsed = Parse(args, commands);
        terminal.WantsJson = args.Contains(JsonFlag);
        try
        {
            if (parsed.Errors.Count > 0)
            {
                throw UsageError.From(parsed);
            }

            return parsed.Action is CommandAction action
                ? (int)await action.RunAsync(parsed, terminal)
                : parsed.Invoke(new InvocationConfiguration { Output = terminal.Output, Error = terminal.Error });
        }
        catch (Exception error)
        {
            var (status, message) = Failures.Explain(error, terminal.Cancellation.IsCancellationRequested);
            terminal.Fail(status, message);
            return (int)status;
        }
    }

    public static ParseResult Parse(string[] args, IReadOnlyList<(string Name, Func<Command> Create)> commands)
    {
        var json =
            new Option<bool>(JsonFlag) { Description = "Print one JSON object on standard output, and nothing else.", Recursive = true };
        var root = new RootCommand("Computes, checks and plays the ramps that load a condensate into an optical lattice.") { json };
        var wanted = commands.FirstOrDefault(command => args.Length > 0 && command.Name == args[0]);
        foreach (var (_, create) in wanted.Create is null ? commands : [wanted])
        {
            root.Add(create());
        }

        // Without response files, a file name may start with @.
        return root.Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
    }
}
