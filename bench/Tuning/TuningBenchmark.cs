using System.Text.Json;
using Bridge.Waveforms;

namespace Bridge.Bench.Tuning;

/// <summary>How flat twenty shots of <c>tune</c> leave the phase, judged by a dry run on the true bench.</summary>
internal static class TuningBenchmark
{
    private static readonly string Apparatus = Repository.Example("apparatus.toml");
    private static readonly string Drifted = Repository.Example("drifted.toml");

    /// <param name="args">The parts to run, by default all: seeds, truths, cigar, misfit, rival.</param>
    public static async Task RunAsync(string[] args)
    {
        bool Wanted(string part) => args.Length == 0 || args.Contains(part);
        using var folder = new TempFolder();
        Markdown.Header("Case", "Phase spread: median (range)", "Each run");
        foreach (string experiment in (string[])["paper.toml", "paper-joint.toml"])
        {
            if (Wanted("seeds"))
            {
                Show($"`{experiment}` on `drifted.toml`, ten seeds", Enumerable.Range(1, 10)
                    .Select(seed => Tune(experiment, Drifted, seed)));
            }

            if (Wanted("truths"))
            {
                Show($"`{experiment}`, ten random benches", Enumerable.Range(1, 10)
                    .Select(seed => Tune(experiment, RandomBench(seed, folder), seed)));
            }
        }

        if (Wanted("cigar"))
        {
            Show("`cigar.toml` on `drifted.toml`", [Tune("cigar.toml", Drifted, 1)]);
        }

        if (Wanted("misfit"))
        {
            SecondEddy(0.1, 60, folder);
            SecondEddy(0.15, 3000, folder);
        }

        if (Wanted("rival"))
        {
            await Rivalry.RunAsync();
        }
    }

    private static JsonElement Tune(string experiment, string truth, int seed, int shots = 20)
    {
        using var folder = new TempFolder();
        return JsonElement.Parse(ChildProcess.Run(
            ChildProcess.Becbridge, "tune", Repository.Example(experiment), "--apparatus", Apparatus, "--truth", truth,
            "--shots", $"{shots}", "--seed", $"{seed}", "--out", folder.Root, "--json").Succeeded().Output);
    }

    private static double Spread(JsonElement result) => result.GetProperty("phase_spread").GetDouble();

    private static void Show(string name, IEnumerable<JsonElement> results)
    {
        double[] spreads = [.. results.Select(Spread)];
        Markdown.Row(name, new Measurement(spreads), string.Join(" ", spreads.Select(spread => $"{spread:0.00e0}")));
    }

    private static string RandomBench(int seed, TempFolder folder)
    {
        var random = new Random(1000 * seed);
        double Between(double low, double high) => double.Lerp(low, high, random.NextDouble());
        return folder.Write("truth.toml", new TomlEditor(File.ReadAllText(Apparatus), Apparatus)
            .Set("coil", "lag_us", 80 * Between(0.6, 1.4))
            .Set("coil", "eddy_fraction", Between(0.05, 0.3)).Set("coil", "eddy_us", Between(250, 700))
            .Set("lattice", "saturation_depth_er", 16 * Between(0.9, 1.1)).Text);
    }

    private static void SecondEddy(double fraction, double timeUs, TempFolder folder)
    {
        string truth = folder.Write(
            "truth.toml", new TomlEditor(File.ReadAllText(Drifted), Drifted)
                .Set("coil", "eddy2_fraction", fraction).Set("coil", "eddy2_us", timeUs).Text);
        var untuned = Tune("paper.toml", truth, 1, shots: 0);
        var tuned = Tune("paper.toml", truth, 1);
        Markdown.Row(
            $"`paper.toml`, a second eddy of {fraction} and {timeUs} µs",
            $"{Spread(tuned):G3}",
            $"untuned {Spread(untuned):G3}; misfit {tuned.GetProperty("misfit").GetDouble():G3};"
                + $" {string.Join(" ", tuned.GetProperty("warnings").EnumerateArray())}");
    }
}
