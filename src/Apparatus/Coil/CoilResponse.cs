using Bridge.Numerics.Filters;

namespace Bridge.Apparatus.Coil;

/// <summary>A share of the field that the chamber's eddy currents hold back, and the time constant with which they give it up.</summary>
internal readonly record struct EddyMode(double Fraction, double TimeUs);

/// <summary>
/// How the field B at the atoms follows the command c, both in amperes. The supply's current I lags by τ, and each eddy mode m holds
/// back a fraction aₘ of the field for a time Tₘ:
/// <code>
/// τ I′ = c − I        Tₘ Lₘ′ = I − Lₘ        B = I + Σ aₘ (Lₘ − I)
/// </code>
/// This is the one statement of that model. <see cref="EddyCurrents"/> steps it forwards and backwards on a clock.
/// </summary>
internal sealed class CoilResponse
{
    // Time constants this close count as equal, since the formulas for different ones divide by their difference.
    private const double SameTime = 1e-6;

    /// <param name="lagUs">τ.</param>
    /// <param name="eddies">At most two. Those with no fraction are left out.</param>
    public CoilResponse(double lagUs, params ReadOnlySpan<EddyMode> eddies)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(eddies.Length, 2);
        LagUs = lagUs;
        Eddies = Array.FindAll([.. eddies], eddy => eddy.Fraction != 0);
    }

    public double LagUs { get; }

    public EddyMode[] Eddies { get; }

    public double SlowestEddyUs => Eddies.Select(eddy => eddy.TimeUs).DefaultIfEmpty().Max();

    /// <summary>The field a given time after a unit step of the command.</summary>
    /// <remarks>
    /// With I = 1 − exp(−t/τ), each mode gives L = 1 − [T exp(−t/T) − τ exp(−t/τ)]/(T − τ). So
    /// <code>B = 1 − (1 − Σ sₘ) exp(−t/τ) − Σ sₘ exp(−t/Tₘ),        sₘ = aₘ Tₘ/(Tₘ − τ)</code>
    /// The pole at T = τ cancels between the two terms, so it is enough to step aside from it.
    /// </remarks>
    public double AfterUnitStep(double timeUs)
    {
        if (timeUs <= 0)
        {
            return 0;
        }

        double quickShare = 1;
        double heldBack = 0;
        foreach (var eddy in Eddies)
        {
            double eddyUs = Math.Abs(eddy.TimeUs - LagUs) < SameTime * LagUs ? LagUs * (1 + SameTime) : eddy.TimeUs;
            double share = eddy.Fraction * eddyUs / (eddyUs - LagUs);
            quickShare -= share;
            heldBack += share * Math.Exp(-timeUs / eddyUs);
        }

        return 1 - (quickShare * Math.Exp(-timeUs / LagUs)) - heldBack;
    }

    /// <summary>The filter from B/<paramref name="unitAmps"/> to byAmps·I + bySlope·I′: what a field asks of the supply.</summary>
    /// <remarks>
    /// With a = Σ aₘ, the inverse of the eddy currents is (1 − a) I = B − Σ rₖ Eₖ, where Eₖ is B through a low pass of time θₖ:
    /// see <see cref="InversePoles"/>. As Eₖ′ = (B − Eₖ)/θₖ,
    /// <code>(1 − a)(byAmps·I + bySlope·I′) = (byAmps − Σ bySlope·rₖ/θₖ) B + bySlope·B′ + Σ rₖ (bySlope/θₖ − byAmps) Eₖ</code>
    /// </remarks>
    public LinearFilter FilterToCurrent(double unitAmps, double byAmps, double bySlopeUs)
    {
        double amps = unitAmps / (1 - Eddies.Sum(eddy => eddy.Fraction));
        var poles = InversePoles();
        return new LinearFilter(
            amps * (byAmps - poles.Sum(pole => bySlopeUs * pole.Gain / pole.TimeUs)),
            amps * bySlopeUs,
            [.. poles.Select(pole => pole with { Gain = amps * pole.Gain * ((bySlopeUs / pole.TimeUs) - byAmps) })]);
    }

    /// <summary>The weights rₖ and times θₖ of the inverse of the eddy currents.</summary>
    /// <remarks>
    /// In Laplace's variable s, B/I = (1 − a) + Σ aₘ/(1 + sTₘ). For one time constant the inverse has r = a and θ = (1 − a) T.
    /// For two, B/I = (1 + sθ₁)(1 + sθ₂)/[(1 + sT₁)(1 + sT₂)], and comparing powers of s gives
    /// <code>θ₁ + θ₂ = (1 − a₁) T₁ + (1 − a₂) T₂        θ₁θ₂ = (1 − a) T₁T₂</code>
    /// The residue at s = −1/θ₁ is r₁ = −(1 − a)(1 − T₁/θ₁)(1 − T₂/θ₁)/(1 − θ₂/θ₁), and likewise r₂.
    /// </remarks>
    private LowPassTerm[] InversePoles()
    {
        if (Eddies.Length == 0)
        {
            return [];
        }

        double fraction = Eddies.Sum(eddy => eddy.Fraction);
        var first = Eddies[0];
        var last = Eddies[^1];
        if (Math.Abs(first.TimeUs - last.TimeUs) <= SameTime * first.TimeUs)
        {
            return [new LowPassTerm(fraction, (1 - fraction) * Eddies.Sum(eddy => eddy.Fraction * eddy.TimeUs) / fraction)];
        }

        double sum = ((1 - first.Fraction) * first.TimeUs) + ((1 - last.Fraction) * last.TimeUs);
        double product = (1 - fraction) * first.TimeUs * last.TimeUs;
        double slowUs = (sum + Math.Sqrt((sum * sum) - (4 * product))) / 2;
        double quickUs = product / slowUs;
        LowPassTerm Pole(double timeUs, double otherUs) =>
            new(-(1 - fraction) * (1 - (first.TimeUs / timeUs)) * (1 - (last.TimeUs / timeUs)) / (1 - (otherUs / timeUs)), timeUs);
        return [Pole(slowUs, quickUs), Pole(quickUs, slowUs)];
    }
}
