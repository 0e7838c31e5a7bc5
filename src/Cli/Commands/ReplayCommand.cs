using System.CommandLine;
using Bridge.Cli.Shell;
using Bridge.Lab;
using Bridge.Waveforms;

namespace Bridge.Cli.Commands;

/// <summary><c>becbridge replay</c></summary>
internal static class ReplayCommand
{
    public static Command Create()
    {
        var paths = Flags.Arguments("WAVEFORM", "Waveform files, folders of them, or journals.");
        var maxSpread = Flags.Number("--max-spread", "The largest phase_spread that passes.", required: true);
        var maxExcited = Flags.Number("--max-excited", "The largest excited_fraction that passes.");
        var maxSiteSpread = Flags.Number("--max-site-spread", "The largest site_spread that passes, for a cloud with radial motion.");
        var maxHeld = Flags.Number("--max-held-spread", "The largest held_phase_spread that passes, for an experiment with a hold.");
        var maxHeldSites = Flags.Number("--max-held-site-spread", "The largest held_site_spread that passes.");
        var junit = Flags.File("--junit", "Where to write the results as JUnit XML.");
        var codes = Flags.Text("--codes", "DIR", "Compare the codes sent with those stored in this folder.");
        var record = Flags.Switch("--record-codes", "Write the codes to the folder of --codes, in place of comparing them.");
        var journalCodes = Flags.Switch("--journal-codes", "Compare a journal's shots with the codes that were sent then.");
        var shots = Flags.Text("--shots", "IDS", "A journal's shots to replay, such as 3,7-12. By default all that fired.");
        var jobs = Flags.Integer("--jobs", "How many to replay at once. By default one more than there are cores.");
        var command = new Command("replay", "Dry-run waveforms as a CI check.") { paths };
        var bench = new DryRunFlags(command);
        Option[] own = [maxSpread, maxExcited, maxSiteSpread, maxHeld, maxHeldSites, junit, codes, record, journalCodes, shots, jobs];
        foreach (var option in own)
        {
            command.Add(option);
        }

        var table = new TableFlags(command);
        command.Action = new CommandAction(async (parsed, terminal) =>
        {
            var apparatus = parsed.ApparatusOf(bench.Apparatus)!;
            var experiment = parsed.ExperimentOf(bench.Experiment)!;
            var options = new ReplayOptions
            {
                MaxSpread = parsed.GetRequiredValue(maxSpread) ?? 0,
                MaxExcited = parsed.GetValue(maxExcited),
                MaxSiteSpread = parsed.GetValue(maxSiteSpread),
                MaxHeldSpread = parsed.GetValue(maxHeld),
                MaxHeldSiteSpread = parsed.GetValue(maxHeldSites),
                Codes = parsed.GetValue(codes),
                RecordCodes = parsed.GetValue(record),
                JournalCodes = parsed.GetValue(journalCodes),
                Shots = parsed.GetValue(shots),
                Jobs = parsed.GetValue(jobs),
                Truth = parsed.ApparatusOf(bench.Truth),
                Table = table.Read(parsed),
            };
            string? junitPath = parsed.GetValue(junit);
            if (junitPath is not null)
            {
                AtomicFile.PrepareFolder(Path.GetDirectoryName(Path.GetFullPath(junitPath)) ?? ".");
            }

            var result = await Workflows.ReplayAsync(
                parsed.GetRequiredValue(paths), experiment, apparatus, options, terminal.Updates, terminal.Cancellation);
            terminal.Show(result);
            if (junitPath is not null)
            {
                JUnitFile.Write(junitPath, result.Cases);
            }

            return StatusOf(result.Outcome);
        })
        { CanBeGivenUp = true };
        return command;
    }

    private static ExitStatus StatusOf(ReplayOutcome outcome) => outcome switch
    {
        ReplayOutcome.Passed => ExitStatus.Done,
        ReplayOutcome.Failed => ExitStatus.CheckFailed,
        ReplayOutcome.Unreadable => ExitStatus.InputRefused,
        _ => ExitStatus.DeviceFailed,
    };
}
