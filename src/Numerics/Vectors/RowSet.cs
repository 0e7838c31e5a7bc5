namespace Bridge.Numerics.Vectors;

/// <summary>Equally spaced rows among those made by <see cref="Field.Rows"/>, and a stretch of their points.</summary>
/// <param name="First">The first of them.</param>
/// <param name="Count">How many there are.</param>
/// <param name="Stride">How many rows lie from one to the next.</param>
/// <param name="Points">The stretch. Its ends are multiples of the vectors' width.</param>
internal readonly record struct RowSet(Field First, int Count, int Stride, Range Points)
{
    /// <summary>The distance in memory from one to the next, in doubles.</summary>
    public int Pitch => Stride * Field.RowPitch(First.Length);
}
