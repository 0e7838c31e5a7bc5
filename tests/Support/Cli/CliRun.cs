using System.Text.Json;
using Bridge.Cli;
using Bridge.Cli.Shell;

namespace Bridge.Testing;

/// <summary>One run of the command line inside the test's process.</summary>
internal sealed record CliRun(int Status, string Output, string Error)
{
    /// <summary>The built program, for tests that need a process of its own.</summary>
    public static string Executable { get; } = Path.Combine(
        AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "becbridge.exe" : "becbridge");

    /// <summary>Standard output, which must be one JSON value.</summary>
    public JsonElement Json => JsonElement.Parse(Output);

    public static async Task<CliRun> Of(params string[] args)
    {
        using StringWriter output = new(), error = new();
        int status = await Application.RunAsync(args, new Terminal(output, error, TestContext.Current.CancellationToken));
        return new CliRun(status, output.ToString(), error.ToString());
    }

    /// <summary>Runs with <c>--json</c>, and requires success.</summary>
    public static async Task<JsonElement> JsonOf(params string[] args)
    {
        var run = await Of([.. args, "--json"]);
        Assert.True(run.Status == 0, $"Exit status {run.Status}: {run.Error}");
        return run.Json;
    }

    /// <summary>Requires a refusal of the input, and returns its message.</summary>
    public static async Task<string> RefusalOf(params string[] args)
    {
        var run = await Of(args);
        Assert.True(run.Status == 2, $"Exit status {run.Status}: {run.Error}");
        Assert.Empty(run.Output);
        return run.Error;
    }
}
