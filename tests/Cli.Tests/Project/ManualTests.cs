using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.RegularExpressions;

namespace Bridge.Cli.Tests.Project;

/// <summary>CI runs the manual's commands. These tests cover those that it cannot run, and what the manual leaves out.</summary>
public sealed partial class ManualTests
{
    private static readonly string Docs = Path.Combine(Repository.Root, "docs");

    [Fact]
    public void Every_command_line_that_cannot_be_run_parses()
    {
        string[] pages = [.. Directory.GetFiles(Repository.Root, "*.md"), .. Directory.GetFiles(Docs, "*.md")];
        string[] lines = [.. pages.SelectMany(page => UnrunBlock().Matches(File.ReadAllText(page).Replace("\\\n", " ")))
            .SelectMany(block => Invocation().Matches(block.Value)).Select(match => match.Groups["arguments"].Value)];

        Assert.NotEmpty(lines);
        Assert.All(lines, line => Assert.Empty(
            Application.Parse([.. CommandLineParser.SplitCommandLine(line)], CommandList.All).Errors.Select(error => error.Message)));
    }

    [Fact]
    public void The_reference_names_every_command_and_flag()
    {
        static IEnumerable<string> Names(Command command, string path) =>
            [path, .. command.Options.Select(option => option.Name),
                .. command.Subcommands.SelectMany(child => Names(child, $"{path} {child.Name}"))];
        string reference = File.ReadAllText(Path.Combine(Docs, "commands.md"));

        var names = CommandList.All.SelectMany(entry => Names(entry.Create(), entry.Name)).Distinct();

        Assert.Equal("", string.Join(", ", names.Where(name => !Regex.IsMatch(reference, $@"[`\[ ]{name}[`\] ]"))));
    }

    [GeneratedRegex(@"<!-- not run[^\n]*\s+```(sh|bash)\n.*?```", RegexOptions.Singleline)]
    private static partial Regex UnrunBlock();

    [GeneratedRegex(@"(^ *becbridge|--project src/Cli .*?(?<= )--) (?<arguments>[^#|>&;\n]*)", RegexOptions.Multiline)]
    private static partial Regex Invocation();
}
