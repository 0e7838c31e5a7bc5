namespace Bridge.Apparatus.Actuators;

/// <summary>
/// A quantity x that follows a command c as dx/dt = (c − x)/τ. Over a step h in which c is constant, x becomes c + (x − c) exp(−h/τ).
/// </summary>
internal sealed class FirstOrderLag(double lagUs, double stepUs, double start)
{
    private readonly double _decay = Math.Exp(-stepUs / lagUs);

    public double Value { get; private set; } = start;

    /// <summary>Holds the command for one step, and returns the value at its end.</summary>
    public double Step(double command)
    {
        Value = command + ((Value - command) * _decay);
        return Value;
    }
}
