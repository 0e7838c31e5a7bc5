using System.Diagnostics;
using Bridge.Cli.Shell;
using Bridge.DeviceGateway.Errors;
using Bridge.Lab.Common;
using Bridge.Lab.Simulated;
using Bridge.Physics;
using Bridge.Reports.Layout;
using Bridge.Waveforms;

namespace Bridge.Lab.Replays;

/// <summary>What each case must meet, besides the hardware's limits.</summary>
internal sealed record ReplayChecks(double MaxSpread)
{
    public double? MaxExcited { get; init; }

    public double? MaxSiteSpread { get; init; }

    public string? CodesFolder { get; init; }

    /// <summary>Writes the codes to their folder, in place of comparing them.</summary>
    public bool RecordCodes { get; init; }

    /// <summary>Compares a journal's shots with the codes that it holds for them.</summary>
    public bool JournalCodes { get; init; }
}

/// <summary>How a case ended. Unless its status is done, the problems say why not.</summary>
internal sealed record ReplayResult(string Name, ExitStatus Status, string[] Problems)
{
    public Figures? Figures { get; init; }

    public string[] Warnings { get; init; } = [];

    public TimeSpan Time { get; init; }
}

/// <summary>Dry-runs one case, and checks it.</summary>
internal sealed class Replayer(DryRunner runner, Experiment experiment, ReplayChecks checks)
{
    public async Task<ReplayResult> RunAsync(ReplayCase replayed, IProgress<double>? progress, CancellationToken cancellation)
    {
        long started = Stopwatch.GetTimestamp();
        ReplayResult result;
        try
        {
            ReplayInput input = replayed.Read();
            DryRun run = await runner.RunAsync(input.Waveform, replayed.Name, input.Options, progress, cancellation);
            string[] problems = [.. CheckFigures(run), .. CheckCodes(replayed, input, run)];
            result = new ReplayResult(replayed.Name, problems.Length == 0 ? ExitStatus.Done : ExitStatus.CheckFailed, problems)
            {
                Figures = run.Atoms.Figures,
                Warnings = [.. DryRunText.Duration(input.Waveform, experiment), .. run.Warnings.Except(problems)],
            };
        }
        catch (InputException error) when (error.InnerException is GatewayException { Verdict: { } verdict })
        {
            string[] broken = [.. verdict.Violations.DistinctBy(violation => violation.Limit).Select(violation => violation.Message)];
            result = new ReplayResult(replayed.Name, ExitStatus.CheckFailed, broken);
        }
        catch (Exception error) when (error is InputException or JournalException or GatewayException)
        {
            result = new ReplayResult(
                replayed.Name, error is GatewayException ? ExitStatus.DeviceFailed : ExitStatus.InputRefused,
                [FlagNames.In(error.Message)]);
        }

        return result with { Time = Stopwatch.GetElapsedTime(started) };
    }

    private IEnumerable<string> CheckFigures(DryRun run)
    {
        Figures figures = run.Atoms.Figures;
        (string Name, double? Value, double? Most)[] bounded =
        [
            ("phase_spread", figures.PhaseSpread, checks.MaxSpread),
            ("excited_fraction", figures.ExcitedFraction, checks.MaxExcited),
            ("site_spread", figures.SiteSpread, checks.MaxSiteSpread),
        ];

        static string Text(double? value) => Readable.Number(value ?? double.NaN, 4);

        // Written so that NaN fails.
        return bounded.Where(figure => figure.Most is not null && !(figure.Value <= figure.Most))
            .Select(figure => $"{figure.Name} is {Text(figure.Value)}, above {Text(figure.Most)}.")
            .Concat(run.Shot.Incidents.Where(incident => incident.BreaksLimit).DistinctBy(incident => incident.Kind).Select(DryRun.Describe));
    }

    private IEnumerable<string> CheckCodes(ReplayCase replayed, ReplayInput input, DryRun run)
    {
        IEnumerable<string> problems = checks.JournalCodes && input.Sent is { } sent
            ? StoredCodes.Differences(sent, run.Shot.Journal.Tables, "the journal's")
            : [];
        if (checks.CodesFolder is null)
        {
            return problems;
        }

        string path = StoredCodes.PathOf(checks.CodesFolder, replayed);
        if (checks.RecordCodes)
        {
            StoredCodes.Write(path, run.Shot.Journal.Tables);
            return problems;
        }

        return problems.Concat(File.Exists(path)
            ? StoredCodes.Differences(StoredCodes.Read(path), run.Shot.Journal.Tables, path)
            : [$"There are no stored codes at {path}. Write them with --record-codes."]);
    }
}
