using Bridge.Physics.Model;

namespace Bridge.Physics;

/// <summary>How well a cloud was loaded. θ is the phase of the wave function, and means are taken over the atoms.</summary>
public sealed class Figures
{
    internal Figures(double phaseSpread, double phaseRmsRad, double cosVariance, double excitedFraction, double? siteSpread)
    {
        PhaseSpread = phaseSpread;
        PhaseRmsRad = phaseRmsRad;
        CosVariance = cosVariance;
        ExcitedFraction = excitedFraction;
        SiteSpread = siteSpread;
    }

    /// <summary>1 − |⟨exp(iθ)⟩|². Near zero it is the variance of the phase.</summary>
    public double PhaseSpread { get; }

    /// <summary>The rms of the phase about its mean, wrapped to ±π.</summary>
    public double PhaseRmsRad { get; }

    /// <summary>⟨cos²θ⟩ − ⟨cos θ⟩², the paper's cost. It depends on the global phase, which no experiment sees.</summary>
    public double CosVariance { get; }

    /// <summary>The share of the atoms outside the lowest band of the full lattice.</summary>
    public double ExcitedFraction { get; }

    /// <summary>The spread of the sites' mean phases. Null when the radial motion is frozen.</summary>
    public double? SiteSpread { get; }

    /// <summary>The worst <see cref="PhaseSpread"/> from the ramp's end to the hold's. Null without a hold.</summary>
    public double? HeldPhaseSpread { get; internal init; }

    /// <summary>The worst <see cref="SiteSpread"/> over the same time.</summary>
    public double? HeldSiteSpread { get; internal init; }

    /// <summary>The amplitude of the vertical swing that the ramp leaves, in micrometres. Null without gravity.</summary>
    public double? SloshUm { get; internal init; }

    /// <summary>For a ramp that was never played.</summary>
    internal static Figures Unknown { get; } = new(double.NaN, double.NaN, double.NaN, double.NaN, null);

    /// <summary>The spread that a goal wants small: of the sites, or of the whole cloud, and through the hold if there is one.</summary>
    internal double SpreadFor(RampGoal goal) => goal.Objective == ObjectiveKind.FlatSites
        ? HeldSiteSpread ?? SiteSpread ?? PhaseSpread
        : HeldPhaseSpread ?? PhaseSpread;

    /// <summary>How far each figure lies from that of another run.</summary>
    internal Figures DistanceTo(Figures other) => Combine(other, (own, others) => Math.Abs(own - others));

    internal Figures Combine(Figures other, Func<double, double, double> combine)
    {
        double? Both(double? own, double? others) => own is { } a && others is { } b ? combine(a, b) : null;
        return new Figures(
            combine(PhaseSpread, other.PhaseSpread),
            combine(PhaseRmsRad, other.PhaseRmsRad),
            combine(CosVariance, other.CosVariance),
            combine(ExcitedFraction, other.ExcitedFraction),
            Both(SiteSpread, other.SiteSpread))
        {
            HeldPhaseSpread = Both(HeldPhaseSpread, other.HeldPhaseSpread),
            HeldSiteSpread = Both(HeldSiteSpread, other.HeldSiteSpread),
            SloshUm = Both(SloshUm, other.SloshUm),
        };
    }
}
