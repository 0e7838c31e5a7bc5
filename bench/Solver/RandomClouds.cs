using System.Text.Json;
using static System.FormattableString;

namespace Bridge.Bench.Solver;

/// <summary>Optimises clouds that are drawn at random from a laboratory's range, for 12 ms and a hold of 5 ms.</summary>
internal static class RandomClouds
{
    private const double GravityUmPerS2 = 9.80665e6;

    public static void Run(IEnumerable<int> seeds)
    {
        using var folder = new TempFolder();
        Markdown.Header("Seed", "Cloud", "Held spread", "Excited fraction", "Slosh (µm)", "Time (s)", "Warnings");
        foreach (int seed in seeds)
        {
            var (name, toml) = Draw(new Random(seed));
            var run =
                ChildProcess.Run(ChildProcess.Becbridge, "optimize", folder.Write("cloud.toml", toml), "--out", folder.Root, "--json").Succeeded();
            var json = JsonElement.Parse(run.Output);
            string Figure(string key) => Invariant($"{json.GetProperty(key).GetDouble():G2}");
            Markdown.Row(
                seed, name, Figure("held_phase_spread"), Figure("excited_fraction"), Figure("slosh_um"), Invariant($"{run.Seconds:F0}"),
                string.Join(' ', json.GetProperty("warnings").EnumerateArray()));
        }
    }

    private static (string Name, string Toml) Draw(Random random)
    {
        double Between(double low, double high) => Math.Round(low * Math.Pow(high / low, random.NextDouble()));

        // The first number of a small seed says more about the seed than about chance.
        random.Next();
        string species = random.Next(2) == 0 ? "Rb87" : "Na23";
        string colour = random.Next(2) == 0 ? "red" : "blue";
        var (atoms, depthEr) = (Between(2e4, 3e5), Between(5, 20));
        while (true)
        {
            var (along, sideways, vertical, waistUm) = (Between(30, 250), Between(30, 250), Between(30, 250), Between(80, 300));
            if (waistUm > 4 * GravityUmPerS2 / Math.Pow(Math.Tau * vertical, 2))
            {
                return (Invariant($"{atoms:N0} {species}, {along}/{sideways}/{vertical} Hz, {depthEr} Er, {waistUm} µm {colour}"), Invariant($"""
                    [condensate]
                    species = "{species}"
                    atoms = {atoms}
                    trap_hz = {along}
                    radial_hz = [{sideways}, {vertical}]
                    [lattice]
                    wavelength_nm = 1064
                    depth_er = {depthEr}
                    waist_um = {waistUm}
                    detuning = "{colour}"
                    [model]
                    radial = "follows-trap"
                    gravity = true
                    [ramp]
                    duration_us = 12_000
                    hold_ms = 5
                    """));
            }
        }
    }
}
