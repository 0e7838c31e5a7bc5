using System.Runtime.CompilerServices;
using Bridge.Numerics.Vectors;

namespace Bridge.Optimizer.Solving;

/// <summary>
/// The polish's first idea of the inverse curvature: (1 − ℓ²∂²)⁻¹/λ for each control, pinned to 0 at the values that are held.
/// </summary>
/// <remarks>
/// With s = ℓ², it solves (1 + 2s) x_j − s (x_(j−1) + x_(j+1)) = b_j/λ. Elimination forward leaves x_j = r_j + c_j x_(j+1), with
/// <code>pivot = 1 + s (2 − c_(j−1)),      c_j = s/pivot,      r_j = (b_j/λ + s r_(j−1))/pivot</code>
/// A last value that is free has one neighbour, so there the 2 is a 1.
/// </remarks>
internal static class SmoothingMetric
{
    [MethodImpl(Jit.Hot)]
    public static double[] Apply(ControlLayout layout, double[] values, bool[] free)
    {
        double[] result = new double[values.Length];
        for (int control = 0; control < layout.Count; control++)
        {
            double stiffness = Math.Pow(layout.Controls[control].SmoothingIntervals, 2);
            double lambda = layout.Controls[control].Lambda;
            var given = layout.ColumnOf(values, control);
            var solution = layout.ColumnOf(result, control);
            double[] couplings = new double[layout.Points];
            double lastCoupling = 0;
            double lastSolution = 0;
            for (int point = 0; point < couplings.Length; point++)
            {
                if (free[layout.IndexOf(point, control)])
                {
                    int neighbours = point == couplings.Length - 1 ? 1 : 2;
                    double pivot = 1 + (stiffness * (neighbours - lastCoupling));
                    couplings[point] = stiffness / pivot;
                    solution[point] = ((given[point] / lambda) + (stiffness * lastSolution)) / pivot;
                }

                lastCoupling = couplings[point];
                lastSolution = solution[point];
            }

            for (int point = couplings.Length - 2; point >= 0; point--)
            {
                solution[point] += couplings[point] * solution[point + 1];
            }
        }

        return result;
    }
}
