using Bridge.Apparatus;
using Bridge.Apparatus.Planning;
using Bridge.Lab.Optimizing;
using Bridge.Lab.Simulated;
using Bridge.Lab.Tuning;
using Bridge.Optimizer.Ramps;
using Bridge.Physics;
using Bridge.Simulator.Cloud;
using Bridge.Waveforms;
using MathNet.Numerics;
using MathNet.Numerics.Interpolation;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace Bridge.Bench.Tuning;

/// <summary>
/// The shots that <c>tune</c> and Nelder-Mead need for a true phase spread of 1e-2, on the same bench with the same camera.
/// </summary>
internal sealed class Rivalry(Rig rig, Waveform start)
{
    private const double Goal = 1e-2;
    private const int Seeds = 5;
    private const int MaxRivalShots = 150;

    private static readonly Experiment Paper = Experiment.Load(Repository.Example("paper.toml"));
    private static readonly ApparatusSettings Believed = ApparatusFile.Load(Repository.Example("apparatus.toml"));
    private static readonly ApparatusSettings Truth = ApparatusFile.Load(Repository.Example("drifted.toml"));
    private static readonly Simulation Atoms = new(Paper);

    public static async Task RunAsync()
    {
        var start = new RampSearch(Paper, new RampOptions { Hardware = HardwareLimits.Of(Believed, Paper) })
            .Run(CancellationToken.None).Waveform;
        async Task<Measurement> OverSeeds(Func<Rivalry, Task<double>> measure, int seeds = Seeds)
        {
            List<double> results = [];
            for (int seed = 1; seed <= seeds; seed++)
            {
                await using var rig = await Rig.StartAsync(
                    Believed, new BenchOptions { Truth = Truth, TcpOnly = true }, CancellationToken.None);
                rig.StartCamera(Paper, new CameraSettings { Seed = seed }, Console.Error.WriteLine);
                results.Add(await measure(new Rivalry(rig, start)));
            }

            return new Measurement([.. results]);
        }

        var ours = await OverSeeds(each => each.TuneShotsAsync());
        var theirs = await OverSeeds(each => Task.FromResult(each.NelderMeadShots()));
        Markdown.Row("Shots to 1e-2, Nelder-Mead over `tune`", theirs / ours,
            $"Nelder-Mead {string.Join(" ", theirs.Repeats)}; `tune` {string.Join(" ", ours.Repeats)}");
        Markdown.Row("Longest computing between two shots, over one `optimize paper.toml`", await OverSeeds(
            each => each.LongestPauseAsync(), seeds: 3), "");
    }

    private static double TrueSpread(Waveform waveform, ApparatusSettings apparatus) =>
        Atoms.RunOnce((ShotPlanner.Plan(apparatus, waveform, new PlanOptions()) with { Apparatus = Truth }).Played()).Figures.PhaseSpread;

    private TuningLoop Loop() =>
        new(rig.Client, Paper, Believed, start) { Owner = "bench", MeasurementTimeout = TimeSpan.FromMinutes(1) };

    private async Task<double> TuneShotsAsync()
    {
        var loop = Loop();
        for (int shots = 1; shots < 20; shots++)
        {
            await loop.RunUntilAsync(stopAfter: shots, shots: 20, null, CancellationToken.None);
            var result = Conclusion.Draw(Paper, start, loop.Evidence, loop.Model);
            if (TrueSpread(result.Waveform, result.Apparatus) <= Goal)
            {
                return shots;
            }
        }

        return double.PositiveInfinity;
    }

    private async Task<double> LongestPauseAsync()
    {
        using var folder = new TempFolder();
        var loop = Loop();
        await loop.RunAsync(20, null, CancellationToken.None);
        return loop.LongestPause.TotalSeconds / ChildProcess.Run(ChildProcess.Becbridge, "optimize", Paper.Name, "--out", folder.Root)
            .Succeeded().Seconds;
    }

    /// <summary>
    /// Adds a spline through four points to K, and maximises the central peak's height over its area, which is blind to the atom number.
    /// It has arrived once the best ramp that it has measured is truly good enough.
    /// </summary>
    private double NelderMeadShots()
    {
        int shots = 0;
        double best = double.PositiveInfinity;
        bool arrived = false;
        double Cost(Vector<double> corrections)
        {
            var spline = CubicSpline.InterpolateNaturalSorted(Generate.LinearSpaced(6, 0, start.DurationUs), [0, .. corrections, 0]);
            var ramp = Paper.WaveformOf(start.TimeUs,
                [.. start.TimeUs.ToArray().Select(timeUs => start.TrapAt(timeUs) + spline.Interpolate(timeUs))], start.Lattice);
            if (arrived || shots == MaxRivalShots || !ShotPlanner.Plan(Believed, ramp, Trials.Release).Playable)
            {
                return 0;
            }

            shots++;
            double cost = -Sharpness(ramp).GetAwaiter().GetResult();
            arrived = cost < best && TrueSpread(ramp, Believed) <= Goal;
            best = Math.Min(best, cost);
            return cost;
        }

        try
        {
            NelderMeadSimplex.Minimum(
                ObjectiveFunction.Value(Cost), CreateVector.Dense<double>(4), CreateVector.Dense(4, 0.1), 1e-12, 10 * MaxRivalShots);
        }
        catch (MaximumIterationsException)
        {
            // It has spent its shots.
        }

        return arrived ? shots : double.PositiveInfinity;
    }

    private async Task<double> Sharpness(Waveform ramp)
    {
        var shot = await rig.FireAsync(
            ramp, new Protos.V1.PlayOptions { Ending = Protos.V1.Ending.Release, HoldMs = 0 }, CancellationToken.None);
        var image = await rig.Client.AwaitMeasurementAsync(shot.Journal.Shot.Id, TimeSpan.FromMinutes(1), CancellationToken.None)
            ?? throw new TimeoutException();
        double Within(double hbarK) =>
            image.MomentumHbarK.Zip(image.Signal).Where(pixel => Math.Abs(pixel.First) < hbarK).Sum(pixel => pixel.Second);
        return Within(0.007) / Within(0.04);
    }
}
