namespace Bridge.Apparatus.Lattice;

/// <summary>What sets the lattice's depth.</summary>
internal enum DriveUnit
{
    /// <summary>The amplitude word of an RF synthesiser.</summary>
    Word,

    /// <summary>A voltage into an intensity servo.</summary>
    Volts,
}

/// <summary>Lattice depth against drive. It rises from <see cref="LowestDepthEr"/> to <see cref="HighestDepthEr"/>.</summary>
internal abstract record DepthCurve(DriveUnit Unit)
{
    public abstract double LowestDepthEr { get; }

    public abstract double HighestDepthEr { get; }

    public abstract double DepthEr(double drive);

    /// <summary>The inverse of <see cref="DepthEr"/>. A depth outside the curve gives the drive of its nearer end.</summary>
    public abstract double Drive(double depthEr);
}

/// <summary>An AOM's diffraction efficiency, up to its first maximum.</summary>
internal sealed record SineSquaredCurve(double SaturationWord, double SaturationDepthEr) : DepthCurve(DriveUnit.Word)
{
    public override double LowestDepthEr => 0;

    public override double HighestDepthEr => SaturationDepthEr;

    public override double DepthEr(double drive) => SaturationDepthEr * Math.Pow(Math.Sin(Math.PI / 2 * drive / SaturationWord), 2);

    public override double Drive(double depthEr) =>
        SaturationWord * 2 / Math.PI * Math.Asin(Math.Sqrt(Math.Clamp(depthEr / SaturationDepthEr, 0, 1)));
}

/// <summary>Measured points, joined by straight lines. Both columns rise strictly.</summary>
internal sealed record TabulatedCurve(DriveUnit Unit, double[] Drives, double[] DepthsEr) : DepthCurve(Unit)
{
    public override double LowestDepthEr => DepthsEr[0];

    public override double HighestDepthEr => DepthsEr[^1];

    public override double DepthEr(double drive) => Interpolate(Drives, DepthsEr, drive);

    public override double Drive(double depthEr) => Interpolate(DepthsEr, Drives, depthEr);

    public bool Equals(TabulatedCurve? other) =>
        other is not null && Unit == other.Unit && Drives.SequenceEqual(other.Drives) && DepthsEr.SequenceEqual(other.DepthsEr);

    public override int GetHashCode() => HashCode.Combine(Unit, Drives.Length);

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
