namespace Bridge.Bench.Shell;

/// <summary>The repeats of one measurement. It prints as its median and range.</summary>
internal sealed record Measurement(double[] Repeats)
{
    public double Median => (Repeats.Order().ElementAt(Repeats.Length / 2) + Repeats.Order().ElementAt((Repeats.Length - 1) / 2)) / 2;

    /// <summary>The ratio within each round.</summary>
    public static Measurement operator /(Measurement top, Measurement bottom) => new([.. top.Repeats.Zip(bottom.Repeats, (a, b) => a / b)]);

    public override string ToString() => $"{Median:G3} ({Repeats.Min():G3} to {Repeats.Max():G3})";
}
