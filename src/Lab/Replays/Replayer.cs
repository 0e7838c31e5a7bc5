using System.Diagnostics;
using Bridge.DeviceGateway.Errors;
using Bridge.Lab.Clouds;
using Bridge.Lab.Common;
using Bridge.Lab.Simulated;
using Bridge.Physics;
using Bridge.Physics.Runs;
using Bridge.Waveforms;

namespace Bridge.Lab.Replays;

/// <summary>Dry-runs one case, and checks it.</summary>
internal sealed class Replayer(DryRunner runner, Experiment experiment, ReplayOptions options)
{
    public async Task<ReplayedCase> RunAsync(ReplayCase replayed, IProgress<double>? progress, CancellationToken cancellation)
    {
        long started = Stopwatch.GetTimestamp();
        var result = await PlayAsync(replayed, progress, cancellation);
        result.Time = Stopwatch.GetElapsedTime(started);
        return result;
    }

    // Written so that NaN fails.
    private static IEnumerable<string> CheckFigure(string name, double? value, double? most) => most is { } bound && !(value <= bound)
        ? [$"{name} is {Readable.Number(value ?? double.NaN, 4)}, above {Readable.Number(bound, 4)}."]
        : [];

    private async Task<ReplayedCase> PlayAsync(ReplayCase replayed, IProgress<double>? progress, CancellationToken cancellation)
    {
        try
        {
            var input = replayed.Read();
            var run = await runner.RunAsync(input.Waveform, replayed.Name, input.Options, progress, cancellation);
            string[] problems = [.. CheckRun(run), .. CheckCodes(replayed, input, run)];
            return new ReplayedCase(replayed.Name, problems.Length == 0 ? ReplayOutcome.Passed : ReplayOutcome.Failed, problems)
            {
                Figures = run.Atoms.Figures,
                Warnings = [.. FigureOutput.DurationWarning(input.Waveform, experiment), .. run.Warnings.Except(problems)],
            };
        }
        catch (InputException error) when (error.InnerException is GatewayException { Verdict: { } verdict })
        {
            string[] broken = [.. verdict.Violations.DistinctBy(violation => violation.Limit).Select(violation => violation.Message)];
            return new ReplayedCase(replayed.Name, ReplayOutcome.Failed, broken);
        }
        catch (Exception error) when (error is InputException or JournalException)
        {
            return new ReplayedCase(replayed.Name, ReplayOutcome.Unreadable, [error.Message]);
        }
        catch (GatewayException error)
        {
            return new ReplayedCase(replayed.Name, ReplayOutcome.NotPlayed, [error.Message]);
        }
    }

    private IEnumerable<string> CheckRun(DryRun run) =>
    [
        .. CheckFigure("phase_spread", run.Atoms.Figures.PhaseSpread, options.MaxSpread),
        .. CheckFigure("excited_fraction", run.Atoms.Figures.ExcitedFraction, options.MaxExcited),
        .. CheckFigure("site_spread", run.Atoms.Figures.SiteSpread, options.MaxSiteSpread),
        .. CheckFigure("held_phase_spread", run.Atoms.Figures.HeldPhaseSpread, options.MaxHeldSpread),
        .. CheckFigure("held_site_spread", run.Atoms.Figures.HeldSiteSpread, options.MaxHeldSiteSpread),
        .. RampChecks.BrokenLimits(experiment, run.Asked, run.Atoms.Figures),
        .. run.Shot.Incidents.Where(incident => incident.BreaksLimit).DistinctBy(incident => incident.Kind).Select(DryRun.Describe),
    ];

    private IEnumerable<string> CheckCodes(ReplayCase replayed, ReplayInput input, DryRun run)
    {
        var tables = run.Shot.Journal.Tables;
        var problems = options.JournalCodes && input.Sent is { } sent ? StoredCodes.Differences(sent, tables, "the journal's") : [];
        if (options.Codes is null)
        {
            return problems;
        }

        string path = StoredCodes.PathOf(options.Codes, replayed);
        if (options.RecordCodes)
        {
            StoredCodes.Write(path, tables);
            return problems;
        }

        return problems.Concat(File.Exists(path)
            ? StoredCodes.Differences(StoredCodes.Read(path, tables.Select(table => table.Device)), tables, path)
            : [$"There are no stored codes at {path}. Write them with `{nameof(options.RecordCodes)}`."]);
    }
}
