using System.Globalization;
using Bridge.Hil.Campaign;

namespace Bridge.Bench;

/// <summary>The fault campaign at any length: <c>faults [SHOTS [FIRST_SEED [ONLY_FAULT]]]</c>.</summary>
internal static class FaultsBenchmark
{
    public static async Task RunAsync(string[] args)
    {
        int Argument(int index, int otherwise) => args.Length > index ? int.Parse(args[index], CultureInfo.InvariantCulture) : otherwise;
        int seeds = (Argument(0, 10_000) + FaultCampaign.ShotsPerSeed - 1) / FaultCampaign.ShotsPerSeed;
        FaultKind? only = args.Length > 2 ? Enum.Parse<FaultKind>(args[2], ignoreCase: true) : null;
        int ended = 0;
        void Tell(int seed, Outcome round) => Console.Error.WriteLine(
            $"Seed {seed} ({Interlocked.Increment(ref ended)} of {seeds}): {round.Findings.Count} findings"
            + string.Concat(round.Findings.Select(finding => $"\n{finding}")));
        Outcome outcome = await FaultCampaign.RunAsync(Argument(1, 0), seeds, only, Tell);

        if (seeds == 1)
        {
            Markdown.Header("Shot", "Faults", "End");
            foreach (Attempt attempt in new Script(Argument(1, 0), FaultCampaign.ShotsPerSeed, only).Attempts)
            {
                var shot = outcome.Shots.FirstOrDefault(shot => shot.Label == attempt.Label);
                Markdown.Row(attempt.Label, string.Join(" and ", attempt.Faults), shot is null ? "Refused" : $"{shot.State} {shot.Reason}");
            }
        }

        Markdown.Header("Fault", "Times it struck");
        outcome.Struck.SelectMany(kinds => kinds).CountBy(kind => kind).OrderBy(count => count.Key)
            .ToList().ForEach(count => Markdown.Row(count.Key, count.Value));
        Markdown.Row("Shots met by a fault", outcome.Struck.Count(kinds => kinds.Any(kind => kind != FaultKind.None)));
        Markdown.Row("Shots met by two", outcome.Struck.Count(kinds => kinds.Length == 2));
        Console.WriteLine();
        Markdown.Header("End of the shot", "Shots");
        outcome.Shots.CountBy(shot => shot.State).OrderBy(count => count.Key)
            .ToList().ForEach(count => Markdown.Row(count.Key, count.Value));
        Markdown.Row("Refused", (seeds * FaultCampaign.ShotsPerSeed) - outcome.Shots.Count);
        if (outcome.Findings.Count > 0)
        {
            throw new InvalidOperationException($"{outcome.Findings.Count} promises were broken. Shot S/N replays with: faults 25 S");
        }

        Console.WriteLine($"\nNo promise was broken in {seeds * FaultCampaign.ShotsPerSeed} shots.");
    }
}
