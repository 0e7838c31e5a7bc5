using Bridge.DeviceGateway.Api;
using Bridge.Lab;
using Bridge.Lab.DryRuns;
using Bridge.Lab.Simulated;
using Bridge.Reports.Layout;
using Bridge.Reports.Sections;

namespace Bridge.Reports.Pages;

/// <summary>The reports of a dry run, and of the demo.</summary>
internal static class DryRunPage
{
    public static Report Of(DryRunResult result)
    {
        var setup = result.Setup;
        return Begin($"Dry run of {Path.GetFileName(result.WaveformPath) ?? "a waveform"}", result.Shot, setup, result.Warnings)
            .Convergence(result.Shot.Atoms)
            .Provenance(
                ("Waveform", result.WaveformPath),
                ("Experiment", setup.Experiment.Name),
                ("Apparatus", setup.Apparatus.Name),
                ("Truth", setup.Truth?.Name));
    }

    public static Report Of(DemoResult result)
    {
        var setup = result.Setup;
        return Begin("Loading a sodium condensate into a lattice", result.After, setup, result.Warnings, result.Before)
            .Convergence(result.After.Atoms, result.Search.Result.History, result.Search.WhyItStopped)
            .Provenance()
            .Listing(setup.Experiment.Name, setup.Experiment.Source)
            .Listing(setup.Apparatus.Name, setup.Apparatus.Toml);
    }

    /// <summary>Verdict, ramps, atoms and commands, with a run of the plain ramp to compare with if there is one.</summary>
    private static Report Begin(string title, DryRun run, DryRunSetup setup, IEnumerable<string> warnings, DryRun? plain = null)
    {
        var verdict = CloudVerdict.Of(run.Atoms, setup.Experiment, plain?.Atoms);
        if (run.Shot.Incidents.Any(incident => incident.BreaksLimit))
        {
            verdict = verdict with { Tone = Tone.Bad, Words = $"The simulated bench broke a limit. {verdict.Words}" };
        }

        var shot = run.Shot.Journal;
        var margins = shot.Verdict.ToVerdict().Margins;
        string course = "The waveform went through the gateway, its drivers and their links into emulated instruments."
            + " No real hardware took part."
            + (shot.Shot.Options.Uncompensated ? " It was sent with no correction for lag, eddy currents or delay." : "")
            + (setup.Truth is { } truth ? $" The gateway believed {setup.Apparatus.Name}, while the bench was that of {truth.Name}." : "");
        return new Report(title, verdict)
            .Warnings(warnings)
            .Text(course)
            .Ramps(("Asked for", run.Asked), ("At the atoms", run.Delivered))
            .Cloud(run.Atoms, plain?.Atoms)
            .Commands(setup.Apparatus, shot.Tables[0].ToTable(), shot.Tables[1].ToTable(), margins, run.Asked.DurationUs);
    }
}
