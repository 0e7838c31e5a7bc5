using System.CommandLine;
using System.Text.Json.Nodes;
using Bridge.Cli.Shell;
using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Errors;
using Bridge.Lab.Clouds;
using Bridge.Lab.Common;
using Bridge.Lab.Replays;
using Bridge.Lab.Simulated;
using Bridge.Waveforms;

namespace Bridge.Cli.Commands;

/// <summary><c>becbridge replay</c></summary>
internal static class ReplayCommand
{
    public static Command Create()
    {
        var share = Bounds.Between(0, 1);
        var paths = Flags.Arguments("WAVEFORM", "Waveform files, folders of them, or journals.");
        var maxSpread = Flags.Number("--max-spread", "The largest phase_spread that passes.", share, required: true);
        var maxExcited = Flags.Number("--max-excited", "The largest excited_fraction that passes.", share);
        var maxSiteSpread = Flags.Number("--max-site-spread", "The largest site_spread that passes, for a cloud with radial motion.", share);
        var junit = Flags.File("--junit", "Where to write the results as JUnit XML.");
        var codes = Flags.Text("--codes", "DIR", "Compare the codes sent with those stored in this folder.");
        var record = Flags.Switch("--record-codes", "Write the codes to the folder of --codes, in place of comparing them.");
        var journalCodes = Flags.Switch("--journal-codes", "Compare a journal's shots with the codes that were sent then.");
        var shots = Flags.Text("--shots", "IDS", "A journal's shots to replay, such as 3,7-12. By default all that fired.");
        var jobs = Flags.Integer("--jobs", "How many to replay at once. By default one more than there are cores.", Bounds.Between(1, 256));
        var command = new Command("replay", "Dry-run waveforms as a CI check.") { paths };
        var bench = new DryRunFlags(command);
        foreach (Option option in (Option[])[maxSpread, maxExcited, maxSiteSpread, junit, codes, record, journalCodes, shots, jobs])
        {
            command.Add(option);
        }

        var table = new TableFlags(command);
        command.Action = new CommandAction(async (parsed, terminal) =>
        {
            DryRunSetup setup = bench.Read(parsed, terminal);
            var checks = new ReplayChecks(parsed.GetRequiredValue(maxSpread) ?? 0)
            {
                MaxExcited = parsed.GetValue(maxExcited),
                MaxSiteSpread = parsed.GetValue(maxSiteSpread),
                CodesFolder = parsed.GetValue(codes),
                RecordCodes = parsed.GetValue(record),
                JournalCodes = parsed.GetValue(journalCodes),
            };
            List<ReplayCase> cases = new ReplayCases(setup.Experiment.Scale, table.Read(parsed), new ShotSelection(parsed.GetValue(shots)))
                .Of(parsed.GetRequiredValue(paths));
            Validate(checks, cases, setup);
            if (parsed.GetValue(junit) is { } path)
            {
                AtomicFile.PrepareFolder(Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".");
            }

            ReplayResult[] results = await RunAsync(cases, setup, checks, parsed.GetValue(jobs) ?? Environment.ProcessorCount + 1, terminal);
            terminal.Result(ToJson(results), ToText(results));
            if (parsed.GetValue(junit) is { } junitPath)
            {
                JUnitFile.Write(junitPath, results);
            }

            return results.Max(result => result.Status);
        });
        return command;
    }

    private static void Validate(ReplayChecks checks, List<ReplayCase> cases, DryRunSetup setup)
    {
        if (checks is { RecordCodes: true, CodesFolder: null })
        {
            throw new InputException("--record-codes needs a folder to write to. Name it with --codes.");
        }

        if (checks.MaxSiteSpread is not null && !setup.Experiment.Model.HasRadialMotion)
        {
            throw new InputException(
                $"{setup.Experiment.Name}: its radial motion is frozen, so there is no site_spread. "
                + "Set model.radial, or drop --max-site-spread.");
        }

        if (checks.CodesFolder is not null
            && cases.GroupBy(each => each.Key, StringComparer.OrdinalIgnoreCase).FirstOrDefault(group => group.Count() > 1) is { } clash)
        {
            throw new InputException(
                $"{clash.First().Name} and {clash.Last().Name} would share one file of codes. Name the folder that holds both, or rename one.");
        }
    }

    private static async Task<ReplayResult[]> RunAsync(
        List<ReplayCase> cases, DryRunSetup setup, ReplayChecks checks, int jobs, Terminal terminal)
    {
        using ProgressDisplay display = terminal.Progress("Replaying");
        await using DryRunner runner = await DryRunner.StartAsync(
            setup.Experiment, setup.Apparatus, new BenchOptions { Truth = setup.Truth, TcpOnly = true }, terminal.Cancellation);
        var replayer = new Replayer(runner, setup.Experiment, checks);
        var results = new ReplayResult[cases.Count];
        var shares = new double[cases.Count];
        var options = new ParallelOptions { MaxDegreeOfParallelism = jobs, CancellationToken = terminal.Cancellation };
        await Parallel.ForAsync(0, cases.Count, options, async (index, cancellation) =>
        {
            var progress = new CaseProgress(display, shares, index);
            results[index] = await replayer.RunAsync(cases[index], progress, cancellation);
            progress.Report(1);
        });
        return results;
    }

    private static string Word(ExitStatus status) =>
        status switch { ExitStatus.Done => "passed", ExitStatus.CheckFailed => "failed", _ => "error" };

    private static string ToText(ReplayResult[] results) => string.Join('\n',
    [
        .. results.SelectMany(result => (string[])
        [
            $"{Word(result.Status),-6}  {RequestLimits.OneLine(result.Name)}"
                + (result.Figures is { } figures ? $": {DryRunText.Line(figures)}" : ""),
            .. result.Problems.Concat(result.Warnings.Select(warning => $"warning: {warning}")).Select(line => $"        {line}"),
        ]),
        $"{Count(results, "passed")} passed, {Count(results, "failed")} failed, {Count(results, "error")} could not be replayed.",
    ]);

    private static int Count(ReplayResult[] results, string word) => results.Count(result => Word(result.Status) == word);

    private static JsonObject ToJson(ReplayResult[] results) => new()
    {
        ["passed"] = Count(results, "passed"),
        ["failed"] = Count(results, "failed"),
        ["errors"] = Count(results, "error"),
        ["cases"] = Json.Array(results.Select(result =>
        {
            JsonObject json = result.Figures is { } figures ? FigureOutput.Json(figures) : [];
            json.Insert(0, "name", result.Name);
            json.Insert(1, "result", Word(result.Status));
            json["problems"] = Json.Array(result.Problems);
            json["warnings"] = Json.Array(result.Warnings);
            return (JsonNode?)json;
        })),
    };

    private sealed class CaseProgress(ProgressDisplay display, double[] shares, int index) : IProgress<double>
    {
        public void Report(double value)
        {
            // Summing is not worth it for every step of every case.
            if (value == 1 || value > shares[index] + 0.02)
            {
                shares[index] = value;
                display.Report(shares.Average(), $"{shares.Count(share => share == 1)} of {shares.Length} done");
            }
        }
    }
}
