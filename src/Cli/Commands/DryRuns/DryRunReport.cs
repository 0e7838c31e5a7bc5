using Bridge.Cli.Reports;
using Bridge.Cli.Simulated;
using Bridge.Physics;

namespace Bridge.Cli.Commands.DryRuns;

/// <summary>The report of one dry run.</summary>
internal static class DryRunReport
{
    // A spread of 0.01 is a tenth of a radian, and the central peak is then within 1% of its full height.
    private const double Flat = 0.01;

    public static Report Of(DryRun run, DryRunSetup setup, string waveformPath, string[] warnings)
    {
        var report = new Report($"Dry run of {Path.GetFileName(waveformPath)}", Judge(run, warnings.Length > 0));
        Array.ForEach(warnings, warning => report.Warning(warning));
        report.Text(
            "The waveform went through the gateway, its drivers and their links into emulated instruments. No real hardware took part."
            + (run.Shot.Journal.Shot.Options.Uncompensated ? " It was sent with no correction for lag, eddy currents or delay." : "")
            + (setup.Truth is { } truth ? $" The gateway believed {setup.Apparatus.Name}, while the bench was that of {truth.Name}." : ""));
        return ShotPlots.Add(report, run, setup.Apparatus).Provenance(
            ("Waveform", waveformPath), ("Experiment", setup.Experiment.Name), ("Apparatus", setup.Apparatus.Name), ("Truth", setup.Truth?.Name));
    }

    private static Verdict Judge(DryRun run, bool warned)
    {
        Figures figures = run.Atoms.Figures;
        (Tone tone, string words) =
            run.Shot.Incidents.Any(incident => incident.BreaksLimit) ? (Tone.Bad, "The gateway passed the waveform, but the simulated bench broke a limit.")
            : figures.PhaseSpread > Flat ? (Tone.Caution, "The apparatus can play this waveform, but the phase does not end flat.")
            : figures.ExcitedFraction > Flat ? (Tone.Caution, "The phase ends flat, but many atoms leave the lowest band.")
            : (warned ? Tone.Caution : Tone.Good, "The apparatus can play this waveform, and the phase ends flat.");
        return new Verdict(
            tone,
            words,
            new KeyFigure("Phase spread", Readable.Number(figures.PhaseSpread)),
            new KeyFigure("Excited fraction", Readable.Number(figures.ExcitedFraction)),
            figures.SiteSpread is { } sites
                ? new KeyFigure("Site spread", Readable.Number(sites))
                : new KeyFigure("Rms phase", $"{Readable.Number(figures.PhaseRmsRad)} rad"));
    }
}
