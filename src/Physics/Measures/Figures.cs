using System.Numerics;
using Bridge.Physics.Geometries;
using Bridge.Physics.Measures;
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

    internal static Figures Of(IGeometry geometry, BandProjector projector, ReadOnlySpan<Complex> state) => new(
        PhaseMeasures.Spread(geometry, state),
        PhaseMeasures.RmsRad(geometry, state),
        PhaseMeasures.CosVariance(geometry, state),
        projector.ExcitedFraction(state),
        geometry.Rows.Count > 1 ? PhaseMeasures.SiteSpread(geometry, state) : null);

    /// <summary>The spread that a goal wants small: of the sites, or of the whole cloud.</summary>
    internal double SpreadFor(RampGoal goal) => goal.Objective == ObjectiveKind.FlatSites ? SiteSpread ?? PhaseSpread : PhaseSpread;

    /// <summary>How far each figure lies from that of another run.</summary>
    internal Figures DistanceTo(Figures other) => new(
        Math.Abs(PhaseSpread - other.PhaseSpread),
        Math.Abs(PhaseRmsRad - other.PhaseRmsRad),
        Math.Abs(CosVariance - other.CosVariance),
        Math.Abs(ExcitedFraction - other.ExcitedFraction),
        SiteSpread - other.SiteSpread is { } difference ? Math.Abs(difference) : null);
}
