using System.Diagnostics;

namespace Bridge.Bench.Shell;

/// <summary>Measures contenders in turns, so that a change in the machine's load falls on all alike.</summary>
internal static class Contest
{
    /// <summary>Each contender returns its own measurement: wrap it in <see cref="Seconds"/> for wall time.</summary>
    public static Measurement[] Run(int repeats, params Func<double>[] contenders)
    {
        double[][] rounds = [.. Enumerable.Range(0, repeats).Select(_ => contenders.Select(measure => measure()).ToArray())];
        return [.. contenders.Select((_, index) => new Measurement([.. rounds.Select(round => round[index])]))];
    }

    public static double Seconds(Action work)
    {
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }
}
