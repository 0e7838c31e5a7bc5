using Bridge.Physics.Model;
using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.Physics.Runs;

/// <summary>What a run plays: a ramp, and then a hold. The waveform covers both.</summary>
internal sealed record Course(Waveform Waveform, double RampUs, double HoldUs)
{
    /// <summary>The hold is divided into this many stretches. The held figures are the worst at their ends.</summary>
    public const int HoldStretches = 20;

    public double DurationUs => RampUs + HoldUs;

    /// <summary>A waveform that ends before the hold does keeps its last row.</summary>
    public static Course Of(Waveform waveform, double rampUs, double holdUs)
    {
        if (waveform.DurationUs < rampUs + holdUs)
        {
            waveform = new Waveform(
                [.. waveform.TimeUs, rampUs + holdUs], [.. waveform.Trap, waveform.Trap[^1]], [.. waveform.Lattice, waveform.Lattice[^1]]);
        }

        return new Course(waveform, rampUs, holdUs);
    }

    /// <summary>The highest S, rounded so that waveforms which differ by a DAC code share a grid and its ground state.</summary>
    public double PeakLattice()
    {
        double peak = 0;
        foreach (double lattice in Waveform.Lattice)
        {
            peak = Math.Max(peak, Math.Abs(lattice));
        }

        return Math.Round(peak, 1);
    }

    /// <exception cref="InputException">Gravity would pull the cloud out of the trap.</exception>
    public void RequireConfinement(ScaledModel model, string name)
    {
        for (int row = 0; model.HasGravity && row < Waveform.TimeUs.Length && Waveform.TimeUs[row] <= DurationUs; row++)
        {
            if (model.Vertical.At(Waveform.Trap[row]) <= 0)
            {
                throw new InputException(
                    Invariant($"At {Waveform.TimeUs[row]:G6} µs K/K0 is {Waveform.Trap[row]:G4},")
                    + $" which leaves the cloud of {name} no vertical confinement,"
                    + Invariant($" so gravity would drop it. Keep K/K0 above {model.Vertical.VanishesAt + 0:G3}."));
            }
        }
    }
}
