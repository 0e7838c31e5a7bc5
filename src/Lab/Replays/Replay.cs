using Bridge.Apparatus;
using Bridge.Lab.Common;
using Bridge.Lab.Simulated;
using Bridge.Physics;
using Bridge.Waveforms;

namespace Bridge.Lab.Replays;

/// <summary>Dry-runs many waveforms on one simulated lab, several at once.</summary>
internal static class Replay
{
    public static async Task<ReplayResult> RunAsync(
        IEnumerable<string> paths, Experiment experiment, ApparatusSettings apparatus, ReplayOptions options, Caller caller)
    {
        CheckOptions(options, experiment);
        foreach (string warning in experiment.Warnings)
        {
            caller.Warn(warning);
        }

        var cases = new ReplayCases(experiment.Scale, options.Table, new ShotSelection(options.Shots)).Of(paths);
        CheckCases(cases, options);

        using var stage = caller.Begin("Replaying");
        await using var runner =
            await DryRunner.StartAsync(experiment, apparatus, new BenchOptions { Truth = options.Truth, TcpOnly = true }, caller.Cancellation);
        var replayer = new Replayer(runner, experiment, options);
        var results = new ReplayedCase[cases.Count];
        double[] shares = new double[cases.Count];
        var parallel = new ParallelOptions
        {
            MaxDegreeOfParallelism = options.Jobs ?? Environment.ProcessorCount + 1,
            CancellationToken = caller.Cancellation,
        };
        await Parallel.ForAsync(0, cases.Count, parallel, async (index, cancellation) =>
        {
            var progress = new CaseProgress(stage, shares, index);
            results[index] = await replayer.RunAsync(cases[index], progress, cancellation);
            progress.Report(1);
        });
        return new ReplayResult(results);
    }

    private static void CheckOptions(ReplayOptions options, Experiment experiment)
    {
        var share = Bounds.Between(0, 1);
        share.Require(options.MaxSpread, nameof(options.MaxSpread));
        share.Require(options.MaxExcited, nameof(options.MaxExcited));
        share.Require(options.MaxSiteSpread, nameof(options.MaxSiteSpread));
        share.Require(options.MaxHeldSpread, nameof(options.MaxHeldSpread));
        share.Require(options.MaxHeldSiteSpread, nameof(options.MaxHeldSiteSpread));
        Bounds.Between(1, 256).Require(options.Jobs, nameof(options.Jobs));
        if (options is { RecordCodes: true, Codes: null })
        {
            throw new InputException($"`{nameof(options.RecordCodes)}` needs a folder to write to. Name it with `{nameof(options.Codes)}`.");
        }

        void Refuse(double? bound, string option, bool isMissing, string why)
        {
            if (bound is not null && isMissing)
            {
                throw new InputException($"{experiment.Name}: {why}, or drop `{option}`.");
            }
        }

        const string NoSites = "its radial motion is frozen, so there is no site_spread. Set model.radial";
        const string NoHold = "it has no hold, so there are no held figures. Set ramp.hold_ms";
        Refuse(options.MaxSiteSpread, nameof(options.MaxSiteSpread), !experiment.Model.HasRadialMotion, NoSites);
        Refuse(options.MaxHeldSiteSpread, nameof(options.MaxHeldSiteSpread), !experiment.Model.HasRadialMotion, NoSites);
        Refuse(options.MaxHeldSpread, nameof(options.MaxHeldSpread), experiment.HoldMs == 0, NoHold);
        Refuse(options.MaxHeldSiteSpread, nameof(options.MaxHeldSiteSpread), experiment.HoldMs == 0, NoHold);
    }

    private static void CheckCases(List<ReplayCase> cases, ReplayOptions options)
    {
        if (cases.Count == 0)
        {
            throw new InputException("There is nothing to replay. Name at least one file, folder or journal.");
        }

        var clash = cases.GroupBy(each => each.Key, StringComparer.OrdinalIgnoreCase).FirstOrDefault(group => group.Count() > 1);
        if (options.Codes is not null && clash is not null)
        {
            throw new InputException(
                $"{clash.First().Name} and {clash.Last().Name} would share one file of codes. Name the folder that holds both, or rename one.");
        }
    }

    private sealed class CaseProgress(Stage stage, double[] shares, int index) : IProgress<double>
    {
        public void Report(double value)
        {
            // Summing is not worth it for every step of every case.
            if (value == 1 || value > shares[index] + 0.02)
            {
                shares[index] = value;
                stage.Report(shares.Average(), $"{shares.Count(share => share == 1)} of {shares.Length} done");
            }
        }
    }
}
