namespace Bridge.Reports.Plots;

/// <summary>The area of a plot that holds the data, in pixels.</summary>
internal sealed record Frame(Axis X, Axis Y, int Left, int Top, int Right, int Bottom)
{
    /// <summary>The SVG attributes of a rectangle that covers it.</summary>
    public string Box => $"x=\"{Left}\" y=\"{Top}\" width=\"{Right - Left}\" height=\"{Bottom - Top}\"";

    public double PixelX(double x) => Left + (X.Fraction(x) * (Right - Left));

    public double PixelY(double y) => Bottom - (Y.Fraction(y) * (Bottom - Top));
}
