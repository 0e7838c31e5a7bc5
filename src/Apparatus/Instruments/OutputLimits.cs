namespace Bridge.Apparatus.Instruments;

/// <summary>What an output may do, in its own unit: volts, or amplitude words.</summary>
internal sealed record OutputLimits(double Min, double Max, double Safe)
{
    /// <summary>The most jumps of one move. Each is a round trip, so more would hold up an abort for minutes.</summary>
    public const int MostSteps = 10_000;

    /// <summary>The largest jump when a generator moves between levels outside a table, as when it is armed or made safe.</summary>
    public double MaxStep { get; init; } = double.PositiveInfinity;

    /// <summary>How long the load takes to settle after such a jump.</summary>
    public TimeSpan StepPause { get; init; }

    /// <summary>The safe level as an amplitude word, which rounding must not take over the limit.</summary>
    public int SafeCode => (int)Math.Min(Math.Round(Safe), Math.Floor(Max));

    /// <summary>Allows for the rounding of offset + scale × code. NaN is outside.</summary>
    public bool Contain(double level) => level >= Min - 1e-9 && level <= Max + 1e-9;
}
