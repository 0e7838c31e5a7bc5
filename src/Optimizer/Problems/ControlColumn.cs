using System.Runtime.CompilerServices;
using Bridge.Numerics.Vectors;

namespace Bridge.Optimizer.Problems;

/// <summary>One control's values, seen in the vector that holds every control at the first point, then every control at the next.</summary>
/// <param name="values">That vector. Writing to the column changes it.</param>
/// <param name="control">Which control.</param>
/// <param name="controlCount">How many there are.</param>
internal readonly struct ControlColumn(double[] values, int control, int controlCount)
{
    public int Count { get; } = values.Length / controlCount;

    public ref double First => ref this[0];

    public ref double Last => ref this[Count - 1];

    public ref double this[int point]
    {
        [MethodImpl(Jit.Inline)]
        get => ref values[(point * controlCount) + control];
    }

    public double[] ToArray()
    {
        double[] copy = new double[Count];
        for (int point = 0; point < copy.Length; point++)
        {
            copy[point] = this[point];
        }

        return copy;
    }
}
