using System.CommandLine;
using System.CommandLine.Parsing;
using Bridge.Waveforms;

namespace Bridge.Cli.Shell;

/// <summary>One message for a command line that does not parse.</summary>
internal static class UsageError
{
    public static InputException From(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        string path = "";
        for (var step = parsed.CommandResult; step.Parent is CommandResult parent; step = parent)
        {
            path = $" {step.Command.Name}{path}";
        }

        return new InputException($"{Cause(parsed, command)} See 'becbridge{path} --help'.");
    }

    private static string Cause(ParseResult parsed, Command command)
    {
        // The parser takes a misspelt flag for a file name if the command has room for one.
        string? stray = parsed.Tokens.FirstOrDefault(token => token is { Type: TokenType.Argument, Value: ['-', '-', ..] })?.Value
            ?? parsed.UnmatchedTokens.ElementAtOrDefault(0);
        if (stray is null)
        {
            return parsed.Errors[0].Message;
        }

        string[] names =
            [.. command.Options.Select(option => option.Name), .. command.Subcommands.Select(child => child.Name), "--json", "--help"];
        string hint = Spelling.Nearest(stray, names) is { } name ? $" Did you mean '{name}'?" : "";
        return $"{Spelling.Quote(stray)} is not expected here.{hint}";
    }
}
