using System.Collections.Concurrent;

namespace Bridge.Hil.Campaign;

/// <summary>Many rounds of faults. A seed gives one round, with the same bench, waveforms, faults and moments every time.</summary>
internal static class FaultCampaign
{
    public const int ShotsPerSeed = 25;

    // Rounds spend most of their time waiting out time-outs.
    private const int RoundsAtOnce = 12;

    public static async Task<Outcome> RunAsync(int firstSeed, int seeds, FaultKind? only = null, Action<int, Outcome>? roundEnded = null)
    {
        ConcurrentBag<Outcome> outcomes = [];
        await Parallel.ForAsync(firstSeed, firstSeed + seeds, new ParallelOptions { MaxDegreeOfParallelism = RoundsAtOnce }, async (seed, _) =>
        {
            Outcome outcome = await Round.RunAsync(new Script(seed, ShotsPerSeed, only));
            outcomes.Add(outcome);
            roundEnded?.Invoke(seed, outcome);
        });
        return new Outcome(
            [.. outcomes.SelectMany(outcome => outcome.Findings)],
            [.. outcomes.SelectMany(outcome => outcome.Struck)],
            [.. outcomes.SelectMany(outcome => outcome.Shots)]);
    }
}
