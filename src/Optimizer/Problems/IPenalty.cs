namespace Bridge.Optimizer.Problems;

/// <summary>A cost of the controls alone.</summary>
internal interface IPenalty
{
    /// <summary>Returns the cost, which is infinite for controls that are not allowed, and adds its derivatives to the gradient.</summary>
    /// <param name="values">All controls, as <see cref="ControlColumn"/> orders them. They must not be changed.</param>
    /// <param name="gradient">In the same order.</param>
    double Evaluate(double[] values, double[] gradient);
}
