using System.Runtime.CompilerServices;
using Bridge.Numerics.Filters;
using Bridge.Numerics.Vectors;
using Bridge.Optimizer.Problems;

namespace Bridge.Optimizer.Limits;

/// <summary>A filter's exact output for an input of straight lines between equally spaced knots, and the adjoint of that map.</summary>
/// <remarks>
/// The input's slope jumps at a knot, so each knot has two outputs: just before it, and just after. The input is held before the
/// first knot and after the last. With h the interval, and m the input through one low pass of time τ,
/// <code>
/// y_(j,±) = Gain u_j ± SlopeGain (u_(j±1) − u_j)/h + Σ gain × m_j
/// m_j = d m_(j−1) + (1 − a) u_j + (a − d) u_(j−1),      m_0 = u_0,      d = exp(−h/τ),      a = (1 − d) τ/h
/// </code>
/// The second line solves τm′ = u − m across one interval: d is the decay over it, and a the decay's mean.
/// </remarks>
internal sealed class SampledFilter(LinearFilter filter, double intervalUs)
{
    private const int Before = -1;
    private const int After = 1;

    /// <summary>The outputs in order of time: two for each knot.</summary>
    [MethodImpl(Jit.Hot)]
    public double[] Apply(ControlColumn input)
    {
        double[] outputs = new double[2 * input.Count];
        for (int knot = 0; knot < input.Count; knot++)
        {
            for (int side = Before; side <= After; side += 2)
            {
                double change = input[Neighbour(knot, side, input.Count)] - input[knot];
                outputs[OutputAt(knot, side)] = (filter.Gain * input[knot]) + (GainPerChange(side) * change);
            }
        }

        foreach (var term in filter.LowPasses)
        {
            var (decay, meanDecay) = DecayOf(term);
            double smoothed = input.First;
            for (int knot = 0; knot < input.Count; knot++)
            {
                if (knot > 0)
                {
                    smoothed = (decay * smoothed) + ((1 - meanDecay) * input[knot]) + ((meanDecay - decay) * input[knot - 1]);
                }

                outputs[OutputAt(knot, Before)] += term.Gain * smoothed;
                outputs[OutputAt(knot, After)] += term.Gain * smoothed;
            }
        }

        return outputs;
    }

    /// <summary>Given a cost's derivatives by the outputs, adds its derivatives by the input to the gradient.</summary>
    /// <remarks>
    /// m_j feeds the outputs of its knot and m_(j+1). So ∂J/∂m_j = gain × (∂J/∂y_(j,−) + ∂J/∂y_(j,+)) + d ∂J/∂m_(j+1):
    /// the same low pass, run backwards in time.
    /// </remarks>
    [MethodImpl(Jit.Hot)]
    public void AddAdjoint(double[] byOutput, ControlColumn gradient)
    {
        for (int knot = 0; knot < gradient.Count; knot++)
        {
            for (int side = Before; side <= After; side += 2)
            {
                double slope = byOutput[OutputAt(knot, side)];
                gradient[knot] += slope * (filter.Gain - GainPerChange(side));
                gradient[Neighbour(knot, side, gradient.Count)] += slope * GainPerChange(side);
            }
        }

        foreach (var term in filter.LowPasses)
        {
            var (decay, meanDecay) = DecayOf(term);
            double bySmoothed = 0;
            for (int knot = gradient.Count - 1; knot >= 0; knot--)
            {
                double throughOutputs = (byOutput[OutputAt(knot, Before)] * term.Gain) + (byOutput[OutputAt(knot, After)] * term.Gain);
                bySmoothed = (decay * bySmoothed) + throughOutputs;
                if (knot > 0)
                {
                    gradient[knot] += (1 - meanDecay) * bySmoothed;
                    gradient[knot - 1] += (meanDecay - decay) * bySmoothed;
                }
            }

            gradient.First += bySmoothed;
        }
    }

    private static int OutputAt(int knot, int side) => side == Before ? 2 * knot : (2 * knot) + 1;

    /// <summary>Beyond either end the input is held, so there a knot is its own neighbour.</summary>
    private static int Neighbour(int knot, int side, int knots) => Math.Clamp(knot + side, 0, knots - 1);

    private double GainPerChange(int side) => side * filter.SlopeGainUs / intervalUs;

    private (double Decay, double MeanDecay) DecayOf(LowPassTerm term)
    {
        double decay = Math.Exp(-intervalUs / term.TimeUs);
        return (decay, (1 - decay) * term.TimeUs / intervalUs);
    }
}
