using System.CommandLine;
using System.Text.Json.Nodes;
using Bridge.Cli.Shell;
using Bridge.DeviceGateway.Errors;
using Bridge.Lab.Common;
using Bridge.Waveforms;

namespace Bridge.Cli.Tests.Shell;

public sealed class ApplicationTests
{
    [Fact]
    public async Task Json_is_alone_on_standard_output()
    {
        var run = await Run(["probe", "a.csv", "--gain", "1.5", "--json"]);

        Assert.Equal(0, run.Status);
        Assert.Equal(1.5, run.Json.GetProperty("gain").GetDouble());
        Assert.Equal("[\n    1,\n    null\n  ]", run.Json.GetProperty("history").GetRawText());
        Assert.Contains("working", run.Error);
    }

    [Theory]
    [InlineData("prboe", "Did you mean 'probe'?")]
    [InlineData("probe", "Required argument missing")]
    [InlineData("probe --gian", "Did you mean '--gain'?")]
    [InlineData("probe a.csv --gian 2", "Did you mean '--gain'?")]
    [InlineData("probe a.csv --gain", "--gain")]
    [InlineData("probe a.csv --gain 1,5", "such as 1.5")]
    [InlineData("probe a.csv --gain NaN", "--gain cannot be 'NaN'. It must be above 0")]
    public async Task A_usage_error_is_one_line_and_status_2(string line, string remedy)
    {
        var run = await Run(line.Split(' '));

        Assert.Equal((2, ""), (run.Status, run.Output));
        Assert.Contains(remedy, Assert.Single(run.Error.TrimEnd().Split('\n')));
    }

    [Fact]
    public async Task Failures_become_exit_statuses()
    {
        string[] args = ["probe", "a.csv", "--json"];

        var refused = await Run(args, new AggregateException(new InputException("a.csv: bad.")));

        Assert.Equal((2, "a.csv: bad."), (refused.Status, refused.Json.GetProperty("error").GetString()));
        Assert.Equal(2, (await Run(args, GatewayException.Invalid("no"))).Status);
        Assert.Equal(3, (await Run(args, new JournalException("no"))).Status);
        Assert.Equal(3, (await Run(args, new TimeoutException())).Status);
        Assert.Equal(70, (await Run(args, new InvalidOperationException())).Status);
        Assert.Equal(130, (await Run(args, new OperationCanceledException(), stopped: true)).Status);
    }

    [Fact]
    public async Task Help_needs_none_of_the_required_arguments()
    {
        var run = await Run(["probe", "--help"]);

        Assert.Equal(0, run.Status);
        Assert.Contains("--gain", run.Output);
    }

    [Fact]
    public void Commands_are_listed_under_their_own_names() =>
        Assert.All(CommandList.All, entry => Assert.Equal(entry.Name, entry.Create().Name));

    private static async Task<CliRun> Run(string[] args, Exception? failure = null, bool stopped = false)
    {
        var gain = Flags.Number("--gain", "A number.");
        var probe = new Command("probe") { Flags.Argument("FILE", "A file."), gain };
        probe.Action = new CommandAction((parsed, terminal) =>
        {
            Bounds.Positive.Require(parsed.GetValue(gain), "Gain");
            terminal.Print("working");
            var result = new JsonObject { ["gain"] = parsed.GetValue(gain), ["history"] = Json.Array([1, double.NaN]) };
            terminal.Result(failure is null ? result : throw failure, "text");
            return ExitStatus.Done;
        });

        using StringWriter output = new(), error = new();
        int status = await Application.RunAsync(
            args, new Terminal(output, error, new CancellationToken(stopped)), [("probe", () => probe)]);
        return new CliRun(status, output.ToString(), error.ToString());
    }
}
