using Bridge.Cli.Commands;
using Bridge.Lab.Clouds;
using Bridge.Lab.Simulated;
using Bridge.Reports.Layout;
using Bridge.Reports.Sections;

namespace Bridge.Reports.Pages;

/// <summary>The report of a dry run.</summary>
internal static class DryRunReport
{
    public static Report Of(DryRun run, DryRunSetup setup, string waveformPath, string[] warnings) =>
        Begin($"Dry run of {Path.GetFileName(waveformPath)}", run, setup, warnings).Convergence(run.Atoms).Provenance(
            ("Waveform", waveformPath), ("Experiment", setup.Experiment.Name), ("Apparatus", setup.Apparatus.Name),
            ("Truth", setup.Truth?.Name));

    /// <summary>Verdict, ramps, atoms and commands, with a run of the plain ramp to compare with if there is one.</summary>
    public static Report Begin(string title, DryRun run, DryRunSetup setup, string[] warnings, DryRun? plain = null)
    {
        Verdict verdict = FigureOutput.Verdict(run.Atoms, setup.Experiment, plain?.Atoms.Figures);
        var report = new Report(title, run.Shot.Incidents.Any(incident => incident.BreaksLimit)
            ? verdict with { Tone = Tone.Bad, Words = $"The simulated bench broke a limit. {verdict.Words}" }
            : verdict);
        Array.ForEach(warnings, warning => report.Warning(warning));
        Protos.V1.ShotRecord shot = run.Shot.Journal;
        return report
            .Text("The waveform went through the gateway, its drivers and their links into emulated instruments. No real hardware took part."
                + (shot.Shot.Options.Uncompensated ? " It was sent with no correction for lag, eddy currents or delay." : "")
                + (setup.Truth is { } truth ? $" The gateway believed {setup.Apparatus.Name}, while the bench was that of {truth.Name}." : ""))
            .Ramps(("Asked for", run.Asked), ("At the atoms", run.Felt))
            .Cloud(run.Atoms, plain?.Atoms)
            .Commands(setup.Apparatus, shot.Tables, shot.Verdict.Margins, run.Asked.DurationUs);
    }
}
