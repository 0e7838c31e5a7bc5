using MathNet.Numerics.Interpolation;

namespace Bridge.Physics.Bands;

/// <summary>
/// How the atoms of the lowest band interact, as splines over depth in recoil energies. With w = U|A|², the chemical potential
/// rises by g w − c w².
/// </summary>
/// <param name="Gain">g.</param>
/// <param name="Softening">c, in inverse recoil energies.</param>
internal sealed record BandInteraction(CubicSpline Gain, CubicSpline Softening)
{
    /// <summary>Shares of the peak density. They are near the Gauss points for the atoms of a Thomas-Fermi cloud.</summary>
    private const double Low = 0.2;
    private const double Middle = 0.55;
    private const double High = 0.9;

    /// <summary>Below this interaction the second order is as good as a fit.</summary>
    private const double WeakEr = 0.02;

    /// <summary>The factor by which the repulsion raises the hopping from site to site, if it is known.</summary>
    public CubicSpline? Hopping { get; init; }

    public static BandInteraction ToSecondOrder(BandTable bands) => new(bands.InteractionGain, bands.Softening);

    /// <summary>To all orders: the parabola through the exact chemical potentials at three densities of one cloud.</summary>
    public static BandInteraction FittedTo(BandTable bands, double peakInteractionEr)
    {
        if (peakInteractionEr < WeakEr)
        {
            return ToSecondOrder(bands);
        }

        double[] depthsEr = bands.DepthsEr;
        double[] gains = new double[depthsEr.Length];
        double[] softenings = new double[depthsEr.Length];
        double[] hoppings = new double[depthsEr.Length];
        for (int i = 0; i < depthsEr.Length; i++)
        {
            CrowdedSite At(double share) => new(depthsEr[i], share * peakInteractionEr);
            var middle = At(Middle);

            // The slope of a parabola between two points is g − c × their sum.
            double lowerSlope = (middle.ChemicalPotentialEr - At(Low).ChemicalPotentialEr) / ((Middle - Low) * peakInteractionEr);
            double upperSlope = (At(High).ChemicalPotentialEr - middle.ChemicalPotentialEr) / ((High - Middle) * peakInteractionEr);
            softenings[i] = (lowerSlope - upperSlope) / ((High - Low) * peakInteractionEr);
            gains[i] = lowerSlope + (softenings[i] * (Low + Middle) * peakInteractionEr);
            hoppings[i] = Math.Max(middle.Mobility, 1e-9) / Math.Max(At(0).Mobility, 1e-9);
        }

        CubicSpline Spline(double[] values) => CubicSpline.InterpolateBoundariesSorted(
            depthsEr, values, SplineBoundaryCondition.ParabolicallyTerminated, 0, SplineBoundaryCondition.ParabolicallyTerminated, 0);
        return new BandInteraction(Spline(gains), Spline(softenings)) { Hopping = Spline(hoppings) };
    }

    /// <summary>The share of a cloud at rest that its repulsion alone keeps outside the lowest band.</summary>
    public static double Dressing(double depthEr, double peakInteractionEr)
    {
        // It grows as the density's square, whose mean over a Thomas-Fermi cloud is 8/21 of that at the peak.
        return new CrowdedSite(depthEr, Math.Sqrt(8.0 / 21) * peakInteractionEr).ShareOutside(new CrowdedSite(depthEr, 0));
    }
}
