using System.Runtime.CompilerServices;
using Bridge.Numerics.Vectors;

namespace Bridge.Optimizer.Solving;

/// <summary>
/// The polish's first idea of the inverse curvature: (1 − ℓ²∂²)⁻¹/λ for each control, pinned to 0 at the values that are held.
/// </summary>
internal static class SmoothingMetric
{
    [MethodImpl(Jit.Hot)]
    public static double[] Apply(ControlLayout layout, double[] values, bool[] free)
    {
        double[] result = new double[values.Length], carried = new double[values.Length];
        for (int control = 0, count = layout.Count; control < count; control++)
        {
            // Tridiagonal elimination, forward and back.
            double stiffness = Math.Pow(layout.Controls[control].SmoothingIntervals, 2), lambda = layout.Controls[control].Lambda;
            for (int i = control; i < values.Length; i += count)
            {
                if (free[i])
                {
                    double pivot = 1 + (stiffness * (2 - (i < count ? 0 : carried[i - count])));
                    carried[i] = stiffness / pivot;
                    result[i] = ((values[i] / lambda) + (i < count ? 0 : stiffness * result[i - count])) / pivot;
                }
            }

            for (int i = values.Length - (2 * count) + control; i >= 0; i -= count)
            {
                result[i] += carried[i] * result[i + count];
            }
        }

        return result;
    }
}
