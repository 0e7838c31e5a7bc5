using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.Physics.Runs;

/// <summary>Holds a waveform that was played against its experiment's limits, and against the depth that was asked for.</summary>
internal static class RampChecks
{
    /// <summary>A cloud that meets less than this share of the beam's depth gets a warning.</summary>
    private const double LeastDepthShare = 0.95;

    public static IEnumerable<string> Warnings(Experiment experiment, Waveform waveform, SimulationResult result)
    {
        foreach (string broken in BrokenLimits(experiment, waveform, result.Figures))
        {
            yield return broken;
        }

        double heightUm = result.After.HeightUm;
        double share = Math.Exp(-2 * Math.Pow(heightUm / experiment.LengthUnitUm / experiment.Model.Waist, 2));
        if (share < LeastDepthShare)
        {
            yield return Invariant($"The cloud ends {Math.Abs(heightUm):F1} µm {(heightUm > 0 ? "above" : "below")} the centre of the lattice beam,")
                + Invariant($" where the depth is {share * experiment.DepthEr:G3} recoil energies and not {experiment.DepthEr:G3}.");
        }
    }

    public static IEnumerable<string> BrokenLimits(Experiment experiment, Waveform waveform, Figures figures)
    {
        var goal = experiment.Goal;
        if (figures.SloshUm > goal.SloshUm)
        {
            yield return Invariant($"The ramp leaves the cloud swinging by {figures.SloshUm:G3} µm, and limits.slosh_um is {goal.SloshUm}.");
        }

        double fastest = 0;
        for (int row = 1; goal.LatticeErPerMs is not null && row < waveform.TimeUs.Length; row++)
        {
            double perUs = (waveform.Lattice[row] - waveform.Lattice[row - 1]) / (waveform.TimeUs[row] - waveform.TimeUs[row - 1]);
            fastest = Math.Max(fastest, 1000 * experiment.DepthEr * Math.Abs(perUs));
        }

        if (fastest > (1 + 1e-6) * goal.LatticeErPerMs)
        {
            yield return Invariant($"The depth changes by up to {fastest:G3} recoil energies per ms,")
                + Invariant($" and limits.lattice_er_per_ms is {goal.LatticeErPerMs}.");
        }
    }
}
