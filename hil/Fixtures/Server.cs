using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using System.Threading.Channels;

namespace Bridge.Hil.Fixtures;

/// <summary>A becbridge command that runs until it is stopped, as a process of its own.</summary>
internal sealed class Server : IDisposable
{
    private readonly Process _process;
    private readonly Channel<string> _log = Channel.CreateUnbounded<string>();

    private Server(string[] arguments)
    {
        _process = Process.Start(
            new ProcessStartInfo(CliRun.Executable,
                [.. arguments, "--json"])
            { RedirectStandardOutput = true, RedirectStandardError = true })!;
        _process.ErrorDataReceived += (_, line) => _ = line.Data is null ? _log.Writer.TryComplete() : _log.Writer.TryWrite(line.Data);
        _process.BeginErrorReadLine();
    }

    /// <summary>What it printed when it was ready.</summary>
    public JsonElement Ready { get; private set; }

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public static async Task<Server> StartAsync(params string[] arguments)
    {
        var server = new Server(arguments);
        string json = "";
        for (string? line = ""; line is not (null or "}"); json += line)
        {
            line = await server._process.StandardOutput.ReadLineAsync(Token);
        }

        server.Ready = JsonElement.Parse(json);
        Assert.False(server.Ready.TryGetProperty("error", out _), json);
        return server;
    }

    /// <summary>Follows a path of keys in <see cref="Ready"/>.</summary>
    public string Text(params string[] keys) => keys.Aggregate(Ready, (json, key) => json.GetProperty(key)).GetString()!;

    /// <summary>Waits for the next line of its log that holds the text.</summary>
    public async Task<string> LineAsync(string text)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(Token);
        patience.CancelAfter(TimeSpan.FromMinutes(3));
        return await _log.Reader.ReadAllAsync(patience.Token).FirstAsync(
            line => line.Contains(text, StringComparison.Ordinal), patience.Token);
    }

    /// <summary>Waits for a shot's figures.</summary>
    public async Task<double> PhaseSpreadAsync() =>
        double.Parse((await LineAsync("phase_spread")).Split("phase_spread ")[1].Split(',')[0], CultureInfo.InvariantCulture);

    public bool HasExited => _process.HasExited;

    public async Task SignalAsync(string signal)
    {
        using var kill = Process.Start("bash", ["-c", $"kill -{signal} {_process.Id} 2>/dev/null"]);
        await kill.WaitForExitAsync(Token);
    }

    /// <summary>Sends a signal, and gives the exit status.</summary>
    public async Task<int> StopAsync(string signal = "TERM")
    {
        await SignalAsync(signal);
        await _process.WaitForExitAsync(Token);
        return _process.ExitCode;
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }
}
