using Bridge.Optimizer.Problems;

namespace Bridge.Optimizer.Solving;

/// <summary>∫ λu²/(2 shape) dt, over the values that may change.</summary>
internal sealed class FluencePenalty(ControlLayout layout) : IPenalty
{
    public double Evaluate(double[] values, double[] gradient)
    {
        double cost = 0;
        for (int i = 0; i < values.Length; i++)
        {
            double stiffness = layout.Gains[i] > 0 ? layout.IntervalLength / layout.Gains[i] : 0;
            cost += stiffness * values[i] * values[i] / 2;
            gradient[i] += stiffness * values[i];
        }

        return cost;
    }
}
