using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using Bridge.Hil.Outside;
using Bridge.Numerics.Transforms;
using Bridge.Numerics.Vectors;
using Bridge.Optimizer.Ramps;
using Bridge.Optimizer.Solving;
using Bridge.Physics;
using Bridge.Physics.Model;
using Bridge.Physics.Propagation;
using Bridge.Physics.Runs;

namespace Bridge.Bench.Solver;

/// <summary>The solver against C with FFTW and against XMDS2, and how it scales. Every contender's result is checked.</summary>
internal static class SolverBenchmark
{
    private const int Repeats = 5;
    private const int SlowRepeats = 3;

    private static readonly Experiment Paper = Experiment.Load(Repository.Example("paper.toml"));
    private static readonly Experiment Rubidium = Experiment.Load(Repository.Example("rubidium.toml"));

    /// <param name="args">The parts to run, by default all: steps, optimize, xmds, scaling. Or --beside and another becbridge.</param>
    public static Task RunAsync(string[] args)
    {
        if (args is ["ensemble-child"])
        {
            Console.WriteLine(EnsembleSeconds());
            return Task.CompletedTask;
        }

        if (args.Contains("--beside"))
        {
            SideBySide.Run(args is ["--beside", var other] ? other : throw new ArgumentException("Use: solver --beside PATH"));
            return Task.CompletedTask;
        }

        using var baseline = new Baseline();
        using var folder = new TempFolder();
        (string Name, Action Run)[] parts =
            [("steps", () => Steps(baseline)), ("optimize", () => Optimize(baseline, folder)), ("xmds", AgainstXmds), ("scaling", Scaling)];
        Markdown.Header("Measure", "Ratio: median (range)", "Medians");
        foreach (var part in parts.Where(part => args.Length == 0 || args.Contains(part.Name)))
        {
            part.Run();
        }

        return Task.CompletedTask;
    }

    private static void Steps(Baseline baseline)
    {
        foreach (var (experiment, points) in new[] { (Paper, 2048), (Rubidium, 1024) })
        {
            const int Count = 16_000;
            double length = Resolution.Choose(experiment.Model, 1, "").Sites * experiment.Model.SiteSpacing;
            var contenders = Kernels.Available.Where(kernels => kernels.Width >= 4 || kernels == Kernels.Available[0])
                .SelectMany(IEnumerable<SpectralAxis> (kernels) =>
                    [new EvenAxis(points / 2, length, kernels), new PeriodicAxis(points, length, kernels)])
                .ToArray();
            var times = Contest.Run(Repeats,
                [() => baseline.Run(experiment, points, Count).Seconds, .. contenders.Select(axis => Strang(experiment, axis, Count))]);
            foreach (var (axis, time) in contenders.Zip(times.Skip(1)))
            {
                Markdown.Row(
                    $"Strang step, {Path.GetFileName(experiment.Name)}, {points} points, {(axis is EvenAxis ? "even" : "no symmetry")},"
                        + $" {64 * axis.Kernels.Width} bits",
                    times[0] / time,
                    $"C {1e6 * times[0].Median / Count:G3} µs, ours {1e6 * time.Median / Count:G3} µs");
            }
        }
    }

    private static Func<double> Strang(Experiment experiment, SpectralAxis axis, int steps)
    {
        var run = new StrangRun(experiment.Model, axis, experiment.DurationUs / experiment.TimeUnitUs / steps);
        var state = Field.Of(axis.Count, i => axis.GaugeAt(i) * Math.Exp(-4 * Math.Pow(axis.PositionAt(i), 2)) * Math.Sqrt(axis.Spacing));
        void Advance(int count) =>
            run.Advance(state, count, step => (1, experiment.PlainLatticeAt((step + 0.5) * experiment.DurationUs / steps)));
        Advance(2);
        return () => Contest.Seconds(() => Advance(steps));
    }

    private static void Optimize(Baseline baseline, TempFolder folder)
    {
        Func<double> Ours(string name, double goal) => () =>
        {
            var run = ChildProcess.Run(ChildProcess.Becbridge, "optimize", Repository.Example(name), "--out", folder.Root, "--json")
                .Succeeded();
            return JsonElement.Parse(run.Output).GetProperty("phase_spread").GetDouble() <= goal
                ? run.Seconds
                : throw new InvalidOperationException($"{name} missed {goal}.");
        };

        (double Seconds, double Spread, int Iterations) paper = default, rubidium = default;
        var times = Contest.Run(
            SlowRepeats,
            () => (paper = baseline.Run(Paper, 2048, 16_000, 1e6, 1.65e-3)).Seconds,
            Ours("paper.toml", 1.65e-3),
            Ours("paper-joint.toml", 3e-5),
            () => (rubidium = baseline.Run(Rubidium, 768, 4000, 3e3, 2.2e-3)).Seconds,
            Ours("rubidium.toml", 2.2e-3));
        string Medians(int theirs, (double, double Spread, int Iterations) run, int ours) =>
            $"C {times[theirs].Median:G3} s ({run.Iterations} iterations, to {run.Spread:G3}), ours {times[ours].Median:G3} s";
        Markdown.Row("`optimize paper.toml`, whole process, against Krotov in C", times[0] / times[1], Medians(0, paper, 1));
        Markdown.Row("`optimize paper-joint.toml`, against that same run", times[0] / times[2], Medians(0, paper, 2));
        Markdown.Row("`optimize rubidium.toml`, against Krotov in C", times[3] / times[4], Medians(3, rubidium, 4));
        Markdown.Row("Peak memory of `optimize paper.toml`", "", $"{ChildProcess.PeakMegabytes("optimize", Paper.Name, "--out", folder.Root):F0} MB");
    }

    private static void AgainstXmds()
    {
        const double CosVariance = 0.3764645;
        const double Tolerance = 2e-5;

        // XMDS2 gets its faster integrator, at the loosest tolerance that is accurate enough.
        (Xmds Program, double Seconds, string Name) Loosest(string algorithm)
        {
            foreach (string tolerance in (string[])["1e-3", "1e-4", "1e-5", "1e-6", "1e-7", "1e-8"])
            {
                var program = new Xmds("paper", algorithm, tolerance);
                var result = program.Run("--swing=0");
                if (Math.Abs(result.GetProperty("cos_variance").GetDouble() - CosVariance) <= Tolerance)
                {
                    return (program, result.GetProperty("seconds").GetDouble(), $"{algorithm} at {tolerance}");
                }

                program.Dispose();
            }

            throw new InvalidOperationException($"{algorithm} never reached the reference value.");
        }

        var candidates = ((string[])["ARK45", "ARK89"]).Select(Loosest).OrderBy(candidate => candidate.Seconds).ToList();
        var resolution = Resolution.Choose(Paper.Model, 1, "").WithHalfStep();
        var trial = new Simulation(Paper).TrialOf(Paper.PlainRamp(), new SimulationOptions(), CancellationToken.None);
        trial.Prepare(resolution);
        Func<double> Ours(Func<Figures> solve) => () =>
            Contest.Seconds(() => ArgumentOutOfRangeException.ThrowIfGreaterThan(Math.Abs(solve().CosVariance - CosVariance), Tolerance));
        var times = Contest.Run(
            SlowRepeats,
            () => candidates[0].Program.Run("--swing=0").GetProperty("seconds").GetDouble(),
            Ours(() => trial.PlayFull(resolution, RunWatch.Silent(CancellationToken.None)).Figures),
            Ours(() => new Simulation(Paper).Run(Paper.PlainRamp()).Figures));
        Markdown.Row("Constant trap, `cos_variance` within 2e-5, one thread, against XMDS2", times[0] / times[1],
            $"{candidates[0].Name} {times[0].Median:G3} s, ours {times[1].Median:G3} s");
        Markdown.Row("The same with ground state and proof of convergence, all cores", times[0] / times[2], $"ours {times[2].Median:G3} s");
        candidates.ForEach(candidate => candidate.Program.Dispose());
    }

    private static void Scaling()
    {
        SpectralAxis Even(int points) => new EvenAxis(points / 2, 3);
        var times = Contest.Run(
            Repeats, Strang(Paper, Even(2048), 16_000), Strang(Paper, Even(2048), 160_000), Strang(Paper, Even(20_480), 16_000));
        double Memory(int steps) => ChildProcess.PeakMegabytes("simulate", Paper.Name, "--points", "2048", "--steps", $"{steps}");
        Markdown.Row(
            "Time for ten times the steps", times[1] / times[0], $"peak memory {Memory(16_000):F0} MB and {Memory(160_000):F0} MB");
        Markdown.Row("Time for ten times the points", times[2] / times[0], "");

        Func<double> OnCores(int cores) => () =>
        {
            var start = new ProcessStartInfo(Environment.ProcessPath!, ["solver", "ensemble-child"])
            {
                Environment = { ["DOTNET_PROCESSOR_COUNT"] = $"{cores}" },
            };
            return double.Parse(ChildProcess.Run(start).Succeeded().Output.Trim().Split('\n')[^1], CultureInfo.InvariantCulture);
        };
        times = Contest.Run(Repeats, OnCores(1), OnCores(2));
        Markdown.Row("Cost and gradient of an ensemble of eight, two cores against one", times[0] / times[1],
            $"{times[0].Median:G3} s and {times[1].Median:G3} s");
    }

    private static double EnsembleSeconds()
    {
        var experiment = Paper.With(Paper.Goal with { Robustness = new Deviation(0.1, 0.03, 0.02) });
        var resolution = RampSetup.ChooseResolution(experiment);
        var knots = Knots.Choose(experiment, resolution, null);
        var nine = new RampProblems(experiment, new Simulation(experiment), knots, resolution)
            .OnFullEquation(knots.Sample(_ => 1, Paper.PlainLatticeAt), null, resolution);
        var corners = new Optimizer.ControlProblem(nine.Ensemble.Skip(1), nine.Duration, nine.Controls)
        {
            Interpolation = nine.Interpolation,
        };
        var layout = new ControlLayout(corners);
        var evaluator = new Evaluator(corners, layout, []);
        void Iterate() => evaluator.Gradient(evaluator.Evaluate(layout.Guess));
        Iterate();
        return Contest.Seconds(Iterate);
    }
}
