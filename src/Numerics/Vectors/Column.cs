using System.Runtime.InteropServices;

namespace Bridge.Numerics.Vectors;

/// <summary>Doubles that start on a cache line, so that no vector straddles two.</summary>
internal readonly struct Column
{
    private const int LineDoubles = 8;

    private readonly double[] _array;
    private readonly int _offset;

    public Column(int length)
    {
        _array = GC.AllocateArray<double>(length + LineDoubles, pinned: true);
        _offset = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(_array, 0) / sizeof(double) & (LineDoubles - 1));
        Length = length;
    }

    private Column(double[] array, int offset, int length)
    {
        _array = array;
        _offset = offset;
        Length = length;
    }

    public int Length { get; }

    public Span<double> Values => _array.AsSpan(_offset, Length);

    public ref double First => ref _array[_offset];

    public static Column Of(int length, Func<int, double> value)
    {
        var column = new Column(length);
        var values = column.Values;
        for (int i = 0; i < length; i++)
        {
            values[i] = value(i);
        }

        return column;
    }

    /// <summary>The distance at which to lay columns side by side: aligned, and out of each other's cache sets.</summary>
    public static int Pitch(int length) => ((length + LineDoubles - 1) / LineDoubles * LineDoubles) + (5 * LineDoubles);

    public Column Slice(int start, int length) => new(_array, _offset + start, length);
}
