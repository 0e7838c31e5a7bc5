using static System.FormattableString;

namespace Bridge.Waveforms;

/// <summary>What K/K0 = 1 and S = 1 mean according to an experiment file.</summary>
/// <param name="TrapHz">The trap frequency at K/K0 = 1.</param>
/// <param name="DepthEr">The lattice depth at S = 1, in recoil energies.</param>
/// <param name="Source">The experiment file, for messages.</param>
internal sealed record WaveformScale(double TrapHz, double DepthEr, string Source)
{
    private const double Tolerance = 1e-3;

    /// <summary>Fills in the scales that the waveform lacks. Refuses one that has neither source, or contradicts the experiment.</summary>
    public static Waveform Resolve(Waveform waveform, string name, WaveformScale? experiment) => waveform.WithScale(
        Settle("trap_hz", waveform.TrapHz, experiment?.TrapHz, name, experiment?.Source),
        Settle("depth_er", waveform.DepthEr, experiment?.DepthEr, name, experiment?.Source));

    private static double Settle(string key, double? own, double? expected, string name, string? source)
    {
        if (Math.Abs((own - expected) ?? 0) > Tolerance * expected)
        {
            throw new InputException(
                Invariant($"{name}: {key} is {own}, but {source} gives {expected:G6}. They must agree within 0.1%: ")
                + $"use the experiment that the waveform was made for, or correct '# {key}'.");
        }

        return own ?? expected
            ?? throw new InputException($"{name}: {key} is not given. Add a line '# {key} = ...' above the header, or pass `Experiment`.");
    }
}
