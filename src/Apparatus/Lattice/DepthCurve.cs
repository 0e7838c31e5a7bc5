namespace Bridge.Apparatus.Lattice;

/// <summary>Lattice depth against drive. It rises from <see cref="LowestDepthEr"/> to <see cref="HighestDepthEr"/>.</summary>
internal abstract record DepthCurve
{
    public abstract double LowestDepthEr { get; }

    public abstract double HighestDepthEr { get; }

    public abstract double DepthEr(double drive);

    /// <summary>The inverse of <see cref="DepthEr"/>. A depth outside the curve gives the drive of its nearer end.</summary>
    public abstract double Drive(double depthEr);
}

/// <summary>Measured points, joined by straight lines. Both columns rise strictly.</summary>
internal sealed record TabulatedCurve(double[] Drives, double[] DepthsEr) : DepthCurve
{
    public override double LowestDepthEr => DepthsEr[0];

    public override double HighestDepthEr => DepthsEr[^1];

    public override double DepthEr(double drive) => Interpolate(Drives, DepthsEr, drive);

    public override double Drive(double depthEr) => Interpolate(DepthsEr, Drives, depthEr);

    public bool Equals(TabulatedCurve? other) =>
        other is not null && Drives.SequenceEqual(other.Drives) && DepthsEr.SequenceEqual(other.DepthsEr);

    public override int GetHashCode() => Drives.Length;

    private static double Interpolate(double[] from, double[] to, double value)
    {
        int index = Array.BinarySearch(from, Math.Clamp(value, from[0], from[^1]));
        if (index >= 0)
        {
            return to[index];
        }

        int after = ~index;
        return double.Lerp(to[after - 1], to[after], (value - from[after - 1]) / (from[after] - from[after - 1]));
    }
}
