using System.Diagnostics;
using System.Globalization;

namespace Bridge.Bench.Shell;

/// <summary>A program that was run to its end.</summary>
internal sealed record ChildProcess(int Status, string Output, string Error, double Seconds)
{
    /// <summary>The command-line program as its own project built it, precompiled code included.</summary>
    public static string Becbridge { get; } = Path.Combine(Repository.Root, "src", "Cli", "bin", "Release", "net10.0", "becbridge");

    public static ChildProcess Run(string program, params string[] args) => Run(new ProcessStartInfo(program, args));

    public static ChildProcess Run(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        long started = Stopwatch.GetTimestamp();
        using var process = Process.Start(start)!;
        var error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new ChildProcess(process.ExitCode, output, error.Result, Stopwatch.GetElapsedTime(started).TotalSeconds);
    }

    /// <summary>The most memory that a command of becbridge holds at once.</summary>
    public static double PeakMegabytes(params string[] args) => 1.024e-3 * double.Parse(
        Run("/usr/bin/time", ["-f", "%M", Becbridge, .. args]).Succeeded().Error.Trim().Split('\n')[^1], CultureInfo.InvariantCulture);

    /// <summary>Throws unless the program succeeded, so that no failure is timed as a result.</summary>
    public ChildProcess Succeeded() => Status == 0 ? this : throw new InvalidOperationException($"Exit status {Status}: {Error}");
}
