using System.Globalization;

namespace Bridge.Bench.Calibration;

/// <summary>How often each calibration claims its figures from damaged data, and how often a claim is wrong.</summary>
internal static class DamageBenchmark
{
    /// <summary>The arguments are the number of trials, the first seed and a factor on the noise.</summary>
    public static Task RunAsync(string[] args)
    {
        double Argument(int index, double fallback) =>
            index < args.Length ? double.Parse(args[index], CultureInfo.InvariantCulture) : fallback;
        var seeds = Enumerable.Range((int)Argument(1, 1_000_000), (int)Argument(0, 1000)).ToList();
        Markdown.Header("Calibration", "Damage", "Every figure claimed", "A claim off by over 5%", "Worst claim", "Called clipped");
        foreach (string kind in DamagedTrial.Kinds)
        {
            foreach (var damage in Enum.GetValues<Damage>())
            {
                var trials = seeds.ConvertAll(seed => DamagedTrial.Run(kind, damage, seed, Argument(2, 1)));
                Markdown.Row(
                    kind, damage, $"{trials.Count(trial => trial.ClaimsAll)} of {trials.Count}", trials.Count(trial => trial.IsWrong),
                    $"{100 * trials.SelectMany(trial => trial.Errors).Max():F1}%",
                    trials.Count(trial => trial.Said.Contains("clipped", StringComparison.Ordinal)));
            }
        }

        return Task.CompletedTask;
    }
}
