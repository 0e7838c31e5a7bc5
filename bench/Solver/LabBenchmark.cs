using System.Diagnostics;
using System.Text.Json;
using Bridge.Hil.Outside;
using Bridge.Physics;
using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.Bench.Solver;

/// <summary>Three-dimensional clouds of a laboratory's size. Whole processes are timed, and every result is checked.</summary>
internal sealed class LabBenchmark : IDisposable
{
    private const int Repeats = 3;

    private static readonly string LabText = File.ReadAllText(Repository.Example("lab.toml"));

    /// <summary>lab.toml as a round cloud with no gravity, waist or hold, which every release can read.</summary>
    private static readonly string RoundText = Changed(
        LabText, ("[80, 110]", "93.8"), ("waist_um", "#"), ("detuning", "#"), ("gravity =", "#"), ("hold_ms", "#"), ("slosh_um", "#"));

    private readonly TempFolder _folder = new();

    /// <param name="args">The parts to run, by default optimize, scaling and xmds. Or --beside and another becbridge.</param>
    public static Task RunAsync(string[] args)
    {
        using var benchmark = new LabBenchmark();
        if (args is ["random", .. var seeds])
        {
            RandomClouds.Run(seeds.Length == 0 ? Enumerable.Range(1, 8) : seeds.Select(int.Parse));
            return Task.CompletedTask;
        }

        Markdown.Header("Measure", "Ratio: median (range)", "Medians");
        if (args is ["--beside", var other])
        {
            benchmark.Beside(other);
            return Task.CompletedTask;
        }

        (string Name, Action Run)[] parts = [("optimize", benchmark.Optimize), ("scaling", benchmark.Scaling), ("xmds", benchmark.AgainstXmds)];
        foreach (var part in parts.Where(part => args.Length == 0 || args.Contains(part.Name)))
        {
            part.Run();
        }

        return Task.CompletedTask;
    }

    public void Dispose() => _folder.Dispose();

    private static (double Seconds, JsonElement Json) Run(string program, string[] args, int? cores = null)
    {
        var start = new ProcessStartInfo(program, [.. args, "--json"]);
        start.Environment["DOTNET_PROCESSOR_COUNT"] = $"{cores ?? Environment.ProcessorCount}";
        var run = ChildProcess.Run(start).Succeeded();
        return (run.Seconds, JsonElement.Parse(run.Output));
    }

    private static Func<double> Timed(string program, string[] args, Func<JsonElement, bool> isRight, int? cores = null) => () =>
    {
        var (seconds, json) = Run(program, args, cores);
        return isRight(json) ? seconds : throw new InvalidOperationException($"{program} {string.Join(' ', args)} gave {json}");
    };

    private static (double Seconds, double Megabytes) Measured(string[] args)
    {
        double megabytes = 0;
        return (Contest.Seconds(() => megabytes = ChildProcess.PeakMegabytes(args)), megabytes);
    }

    private static bool HasConverged(JsonElement json) => json.GetProperty("convergence").GetProperty("converged").GetBoolean();

    private static double Spread(JsonElement json) => json.GetProperty("phase_spread").GetDouble();

    private static string Changed(string text, params (string From, string To)[] changes) =>
        changes.Aggregate(text, (sofar, change) => sofar.Replace(change.From, change.To, StringComparison.Ordinal));

    private void Optimize()
    {
        string[] args = ["optimize", Repository.Example("lab.toml"), "--out", _folder.Root];
        var (seconds, megabytes) = Measured(args);
        double held = JsonElement.Parse(File.ReadAllText(_folder.PathOf("result.json"))).GetProperty("held_phase_spread").GetDouble();
        ArgumentOutOfRangeException.ThrowIfGreaterThan(held, 3e-3);
        Markdown.Row("`optimize lab.toml`", "", $"{seconds:G3} s, to a held spread of {held:G3}, in {megabytes:F0} MB");
    }

    private void Scaling()
    {
        string[] lab = ["simulate", Repository.Example("lab.toml")];
        var times = Contest.Run(
            Repeats, Timed(ChildProcess.Becbridge, lab, HasConverged, cores: 1), Timed(ChildProcess.Becbridge, lab, HasConverged, cores: 2));
        Markdown.Row("`simulate lab.toml`, two cores against one", times[0] / times[1], $"{times[0].Median:G3} s and {times[1].Median:G3} s");

        string longerText = Changed(LabText, ("12_000", "120_000"), ("8_000", "80_000"), ("hold_ms = 10", "hold_ms = 100"));
        string[] longer = ["simulate", _folder.Write("longer.toml", longerText)];
        string[] fewer = ["simulate", _folder.Write("fewer.toml", Changed(LabText, ("100_000", "10_000")))];

        // One turn, since the longer ramp takes minutes.
        var (usual, usualMb) = Measured(lab);
        var (slow, slowMb) = Measured(longer);
        double small = Measured(fewer).Seconds;
        Markdown.Row("Time for ten times the ramp and hold", $"{slow / usual:G3}", $"{usual:G3} s and {slow:G3} s; {usualMb:F0} MB and {slowMb:F0} MB");
        Markdown.Row("Time for 100,000 atoms over that for 10,000", $"{usual / small:G3}", $"{usual:G3} s and {small:G3} s");
    }

    private void AgainstXmds()
    {
        const double DurationUs = 8000;
        string file = _folder.Write("falling.toml", FallingCloud.Toml(DurationUs));
        string waveform = Path.Combine(_folder.Root, "falling.csv");
        WaveformFile.Write(waveform, FallingCloud.Ramp(Experiment.Load(file)));
        double spread = Spread(Run(ChildProcess.Becbridge, ["simulate", file, waveform]).Json);
        bool Agrees(JsonElement json) => Math.Abs((Spread(json) / spread) - 1) < 0.02;
        string arguments = Invariant($"--duration={DurationUs / 1000}");

        // XMDS2 gets the loosest tolerance that is accurate enough. Its compiling is not timed.
        foreach (string tolerance in (string[])["1e-2", "1e-3", "1e-4", "1e-5"])
        {
            using var xmds = new Xmds("falling", "ARK45", tolerance);
            if (Agrees(xmds.Run(arguments)))
            {
                var times = Contest.Run(
                    Repeats,
                    () => xmds.Run(arguments).GetProperty("seconds").GetDouble(),
                    Timed(ChildProcess.Becbridge, ["simulate", file, waveform], Agrees));
                Markdown.Row("5,000 atoms lifted through a beam in 8 ms, `phase_spread` within 2%, against XMDS2 on one core", times[0] / times[1],
                    $"ARK45 at {tolerance} {times[0].Median:G3} s, ours {times[1].Median:G3} s");
                return;
            }
        }

        throw new InvalidOperationException($"XMDS2 never came within 2% of {spread}.");
    }

    private void Beside(string other)
    {
        void Compare(string name, string[] args, Func<JsonElement, bool> isRight)
        {
            var times = Contest.Run(1, Timed(other, args, isRight), Timed(ChildProcess.Becbridge, args, isRight));
            Markdown.Row(name, times[0] / times[1], $"the other {times[0].Median:G3} s, this {times[1].Median:G3} s");
        }

        string round = _folder.Write("round.toml", RoundText);
        Compare("`optimize` of a round cloud, to 1e-4", ["optimize", round, "--out", _folder.Root], json => Spread(json) <= 1e-4);
        string slow = Changed(RoundText, ("depth_er = 12", "depth_er = 25"), ("12_000", "100_000"), ("8_000", "100_000"));
        double? first = null;
        Compare("`simulate` of it, to 25 recoil energies in 100 ms", ["simulate", _folder.Write("slow.toml", slow)],
            json => Math.Abs((Spread(json) / (first ??= Spread(json))) - 1) < 0.02);
    }
}
