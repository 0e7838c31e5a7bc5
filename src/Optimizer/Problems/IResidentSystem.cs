using System.Numerics;

namespace Bridge.Optimizer.Problems;

/// <summary>A system that can keep its state between intervals, which saves copying it and lets their half steps merge.</summary>
internal interface IResidentSystem : IControlledSystem
{
    /// <summary>Takes a state in, and a costate unless that is empty.</summary>
    void Load(ReadOnlySpan<Complex> state, ReadOnlySpan<Complex> costate);

    void Store(Span<Complex> state, Span<Complex> costate);

    /// <param name="interval">The interval and its controls.</param>
    /// <param name="isFirst">Whether it is the earliest of those between a load and a store.</param>
    /// <param name="isLast">Whether it is the latest.</param>
    void Advance(ControlInterval interval, bool isFirst, bool isLast);

    void Retreat(ControlInterval interval, bool isFirst, bool isLast, Span<double> gradientAtStart, Span<double> gradientAtEnd);
}
