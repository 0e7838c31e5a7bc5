using Bridge.Lab.Common;
using Bridge.Physics;
using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.Lab.Simulated;

/// <summary>Words that the commands with a simulated bench share.</summary>
internal static class DryRunText
{
    public static string Line(Figures figures) =>
        $"phase_spread {Readable.Number(figures.PhaseSpread, 4)}, excited_fraction {Readable.Number(figures.ExcitedFraction)}"
        + (figures.SiteSpread is { } sites ? $", site_spread {Readable.Number(sites)}" : "");

    public static string[] Duration(Waveform waveform, Experiment experiment)
    {
        string ends = Invariant($"ends at {waveform.DurationUs} µs, and the ramp of {experiment.Name} at {experiment.DurationUs} µs");
        return Math.Abs(waveform.DurationUs - experiment.DurationUs) > 1e-6 ? [$"The waveform {ends}. Figures are at the waveform's end."] : [];
    }
}
