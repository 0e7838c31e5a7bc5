using System.Diagnostics;
using System.Text.Json;
using Bridge.DeviceGateway.Client;

namespace Bridge.Hil.Service;

/// <summary><c>becbridge serve</c> as a process of its own, with a client.</summary>
internal sealed class ServeProcess : IDisposable
{
    private ServeProcess(Process process, Task<string> log, string url) =>
        (Process, Log, Url, Client) = (process, log, url, new GatewayClient(url));

    public Process Process { get; }

    /// <summary>Standard error, once the process has ended.</summary>
    public Task<string> Log { get; }

    public string Url { get; }

    public GatewayClient Client { get; }

    public static async Task<ServeProcess> StartAsync(string apparatus, string journal)
    {
        // With its signal ignored, a limit on file size shows as a failed write, as a full disk does.
        string[] arguments =
        [
            "-c", "trap '' XFSZ; exec \"$@\"", "bash",
            CliRun.Executable, "serve", "--apparatus", apparatus, "--journal", journal, "--listen", "http://127.0.0.1:0", "--json",
        ];
        var process = Process.Start(
            new ProcessStartInfo("bash", arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        var log = process.StandardError.ReadToEndAsync(Shots.Token);
        string json = "";
        while (!json.EndsWith('}'))
        {
            json += await process.StandardOutput.ReadLineAsync(Shots.Token) ?? throw new InvalidOperationException(await log);
        }

        return new ServeProcess(process, log, JsonElement.Parse(json).TryGetProperty("url", out var url)
            ? url.GetString()!
            : throw new InvalidOperationException(json));
    }

    /// <summary>Runs a program to its end, requires success, and returns all that it printed.</summary>
    public static async Task<string> RunAsync(string program, string[] arguments, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        Array.ForEach(environment, variable => start.Environment[variable.Name] = variable.Value);
        using var process = Process.Start(start)!;
        string printed = string.Concat(
            await Task.WhenAll(process.StandardOutput.ReadToEndAsync(Shots.Token), process.StandardError.ReadToEndAsync(Shots.Token)));
        await process.WaitForExitAsync(Shots.Token);
        Assert.True(process.ExitCode == 0, printed);
        return printed;
    }

    public void Dispose()
    {
        Client.Dispose();
        Process.Kill();
        Process.WaitForExit();
        Process.Dispose();
    }
}
