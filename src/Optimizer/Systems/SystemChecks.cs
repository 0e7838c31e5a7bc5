using System.Numerics;
using Bridge.Numerics.Vectors;

namespace Bridge.Optimizer.Systems;

/// <summary>Checks on what users hand to the ready-made systems.</summary>
internal static class SystemChecks
{
    public static Complex[] Normalized(Complex[] state)
    {
        double norm = Math.Sqrt(Amplitudes.Overlap(state, state).Real);
        return norm > 0 && double.IsFinite(norm)
            ? Array.ConvertAll(state, value => value / norm)
            : throw new ArgumentException("The state must be finite and not zero.", nameof(state));
    }

    public static void RequireControls(ControlInterval interval, int count)
    {
        if (interval.AtStart.Length != count)
        {
            throw new ArgumentException($"The problem has {interval.AtStart.Length} controls, and the system {count}.", nameof(interval));
        }
    }
}
