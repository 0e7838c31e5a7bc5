using System.Text.Json;

namespace Bridge.Bench.Solver;

/// <summary>This build against another, in turns. Whole processes are timed, so start-up counts.</summary>
internal static class SideBySide
{
    /// <summary>Builds whose phase spreads differ by a larger share have not done the same work.</summary>
    private const double SameResult = 0.02;

    /// <param name="other">The path of the other build's becbridge.</param>
    public static void Run(string other)
    {
        using var folder = new TempFolder();
        Markdown.Header("Command", "Time of this build over the other: median (range)", "Medians");
        Compare(other, 15, "simulate paper.toml law.csv --points 2048 --steps 1", folder);
        Compare(other, 15, "simulate paper.toml law.csv --points 2048 --steps 160000", folder);
        Compare(other, 15, "simulate paper.toml law.csv", folder);
        Compare(other, 15, "optimize paper.toml", folder);
        Compare(other, 9, "optimize paper-joint.toml", folder);
        Compare(other, 9, "optimize rubidium.toml", folder);
        Compare(other, 5, "optimize paper-joint.toml --apparatus apparatus.toml", folder);
        Compare(other, 3, "simulate cigar.toml law.csv", folder);
    }

    private static void Compare(string other, int repeats, string command, TempFolder folder)
    {
        List<string> args = [.. command.Split(' ').Select(word => Path.HasExtension(word) ? Repository.Example(word) : word), "--json"];
        if (args[0] == "optimize")
        {
            args.AddRange(["--out", folder.Root]);
        }

        List<double> spreads = [];
        double Seconds(string program)
        {
            var run = ChildProcess.Run(program, [.. args]).Succeeded();
            spreads.Add(JsonElement.Parse(run.Output).GetProperty("phase_spread").GetDouble());
            return run.Seconds;
        }

        var times = Contest.Run(repeats, () => Seconds(ChildProcess.Becbridge), () => Seconds(other));
        if (spreads.Max() > (1 + SameResult) * spreads.Min())
        {
            throw new InvalidOperationException($"{command}: the builds give phase spreads from {spreads.Min()} to {spreads.Max()}.");
        }

        Markdown.Row($"`{command}`", times[0] / times[1], $"this {times[0].Median:G3} s, the other {times[1].Median:G3} s");
    }
}
