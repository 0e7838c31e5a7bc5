using Bridge.Physics;
using Bridge.Physics.Runs;
using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.Optimizer.Ramps;

/// <summary>What the user should know of a search's ramp before playing it.</summary>
internal static class RampWarnings
{
    /// <summary>An excited fraction above this gets a warning.</summary>
    private const double FailedLoad = 0.05;

    public static List<string> Of(RampSetup setup, Waveform waveform, SimulationResult? simulated)
    {
        List<string> warnings = [.. setup.Warnings];
        if (simulated is not { IsOnLowestBand: false })
        {
            warnings.Add("The figures are not verified: the search was interrupted before the full equation had played this ramp."
                + (simulated is null ? "" : " They are rough estimates of the lowest band, which cannot see excited atoms."));
            return warnings;
        }

        if (simulated.Convergence is null)
        {
            warnings.Add("The figures are not verified: the ramp is so far from flat that the full equation played it only once, on a rough grid.");
        }

        if (simulated.Figures.ExcitedFraction > FailedLoad)
        {
            warnings.Add(Invariant($"The ramp leaves {100 * simulated.Figures.ExcitedFraction:F0}% of the atoms outside the lowest band.")
                + " Give the lattice more time to rise.");
        }

        return [.. warnings, .. RampChecks.Warnings(setup.Experiment, waveform, simulated)];
    }
}
