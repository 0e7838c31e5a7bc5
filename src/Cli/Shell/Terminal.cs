using System.Text;
using System.Text.Json.Nodes;
using Bridge.Lab;

namespace Bridge.Cli.Shell;

/// <summary>A command's view of its user: results go to standard output, all else to standard error. Any thread may use it.</summary>
internal sealed class Terminal(TextWriter output, TextWriter error, CancellationToken cancellation)
{
    private readonly Lock _lock = new();
    private ProgressPrinter? _updates;
    private int _statusLength;
    private bool _printedJson;

    public TextWriter Output { get; } = output;

    public TextWriter Error { get; } = error;

    /// <summary>Cancelled by Ctrl-C or SIGTERM.</summary>
    public CancellationToken Cancellation { get; } = cancellation;

    /// <summary>Whether <c>--json</c> was given.</summary>
    public bool WantsJson { get; set; }

    /// <summary>The width of the screen on which standard error appears, or null in a log.</summary>
    public int? ScreenColumns { get; init; }

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Shows what a workflow tells while it runs.</summary>
    public IProgress<Update> Updates => _updates ??= new ProgressPrinter(this);

    /// <summary>Says which outputs may be live. It is asked when the command fails, or is ended by force.</summary>
    public Func<IEnumerable<string>> LiveOutputs { get; set; } = () => [];

    public static Terminal ForConsole(CancellationToken cancellation)
    {
        if (OperatingSystem.IsWindows())
        {
            Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        }

        bool onScreen = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
        int? columns = !onScreen ? null : !Console.IsOutputRedirected && Console.WindowWidth > 0 ? Console.WindowWidth : 80;
        return new Terminal(Console.Out, Console.Error, cancellation) { ScreenColumns = columns };
    }

    /// <summary>Prints a workflow's warnings and its result, with a last line and the paths of files that the command wrote.</summary>
    public void Show(WorkflowResult result, string? lastLine = null, params ReadOnlySpan<(string Key, string? Path)> files)
    {
        foreach (string warning in result.Warnings)
        {
            Warn(warning);
        }

        var json = WantsJson ? result.ToJson() : [];
        FlagNames.Rewrite(json);
        foreach (var (key, path) in files)
        {
            if (path is not null)
            {
                json[key] = path;
            }
        }

        string summary = FlagNames.In(result.Summary);
        Result(json, lastLine is null ? summary : $"{summary}{Environment.NewLine}{lastLine}");
    }

    /// <summary>Prints the command's result: the object with <c>--json</c>, and else the text.</summary>
    public void Result(JsonObject json, string text)
    {
        _printedJson |= WantsJson;
        WriteLine(Output, WantsJson ? JsonText.Format(json) : text);
    }

    /// <summary>Prints a further line of results, as a server does. With <c>--json</c> it goes to standard error.</summary>
    public void Print(string text) => WriteLine(WantsJson ? Error : Output, text);

    public void Say(string message) => WriteLine(Error, FlagNames.In(message));

    public void Warn(string message) => Say($"warning: {message}");

    public void Fail(ExitStatus status, string message)
    {
        Say(status == ExitStatus.Interrupted ? message : $"error: {message}");
        string[] live = [.. LiveOutputs()];
        Array.ForEach(live, Warn);
        if (WantsJson && !_printedJson)
        {
            var json = new JsonObject { ["error"] = FlagNames.In(message), ["exit_status"] = (int)status };
            if (live.Length > 0)
            {
                json["live_outputs"] = new JsonArray([.. live.Select(warning => JsonValue.Create(warning))]);
            }

            Result(json, message);
        }
    }

    public void WarnOfLiveOutputs() => Array.ForEach([.. LiveOutputs()], Warn);

    /// <summary>Replaces the screen's last line, which the next message wipes.</summary>
    public void ShowStatus(string status)
    {
        lock (_lock)
        {
            status = status[..Math.Min(status.Length, (ScreenColumns ?? 1) - 1)];
            if (status.Length > 0 || _statusLength > 0)
            {
                Error.Write($"\r{status.PadRight(_statusLength)}\r");
                Error.Flush();
                _statusLength = status.Length;
            }
        }
    }

    private void WriteLine(TextWriter writer, string text)
    {
        lock (_lock)
        {
            ShowStatus("");
            writer.WriteLine(text.TrimEnd('\r', '\n'));
            writer.Flush();
        }
    }
}
