using Bridge.Apparatus.Lattice;

namespace Bridge.Apparatus.Aom;

/// <summary>An AOM's diffraction efficiency up to its first maximum: depth = D sin²(π/2 · word/W), at most D at the word W.</summary>
internal sealed record SineSquaredCurve(double SaturationWord, double SaturationDepthEr) : DepthCurve
{
    public override double LowestDepthEr => 0;

    public override double HighestDepthEr => SaturationDepthEr;

    public override double DepthEr(double drive) => SaturationDepthEr * Math.Pow(Math.Sin(Math.PI / 2 * drive / SaturationWord), 2);

    public override double Drive(double depthEr) =>
        SaturationWord * 2 / Math.PI * Math.Asin(Math.Sqrt(Math.Clamp(depthEr / SaturationDepthEr, 0, 1)));
}
