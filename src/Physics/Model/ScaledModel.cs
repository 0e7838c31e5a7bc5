namespace Bridge.Physics.Model;

/// <summary>What the cloud does across the lattice beam.</summary>
internal enum RadialMotion
{
    /// <summary>Nothing: the paper's one-dimensional equation.</summary>
    Frozen,

    /// <summary>It moves in a radial trap that scales with K.</summary>
    FollowsTrap,

    /// <summary>It moves in a radial trap that stays as it is.</summary>
    Fixed,
}

/// <summary>The coefficients of iψ′ = (−¼∇² + K x² + K_r ρ² + S V cos²kx + U|ψ|²)ψ.</summary>
/// <param name="Trap">K0.</param>
/// <param name="Interaction">U of the one-dimensional equation.</param>
/// <param name="Depth">V.</param>
/// <param name="Wavenumber">k.</param>
internal sealed record ScaledModel(double Trap, double Interaction, double Depth, double Wavenumber)
{
    public RadialMotion Radial { get; init; }

    /// <summary>K_r before the ramp.</summary>
    public double RadialTrap { get; init; }

    /// <summary>U of the three-dimensional equation.</summary>
    public double Interaction3D { get; init; }

    public bool HasRadialMotion => Radial != RadialMotion.Frozen;

    /// <summary>U of the equation in use.</summary>
    public double ActiveInteraction => HasRadialMotion ? Interaction3D : Interaction;

    public double Recoil => Wavenumber * Wavenumber / 4;

    public double DepthEr => Depth / Recoil;

    public double SiteSpacing => Math.PI / Wavenumber;

    /// <summary>The Thomas-Fermi radius along the lattice, 0 without repulsion.</summary>
    public double Radius => HasRadialMotion ? Math.Min(RadiusInSpace, RadiusOnLine(GuidedInteraction)) : RadiusOnLine(Interaction);

    /// <summary>The Thomas-Fermi chemical potential: the interaction energy at the centre.</summary>
    public double PeakInteraction => Trap * Radius * Radius;

    /// <summary>The one-dimensional U of a cloud in the radial ground state.</summary>
    private double GuidedInteraction => Interaction3D * Math.Sqrt(RadialTrap) / Math.PI;

    /// <summary>The radius at which the parabola (μ − K x² − K_r ρ²)/U holds the norm 1.</summary>
    private double RadiusInSpace => Math.Pow(15 * Math.Max(Interaction3D, 0) * RadialTrap / (8 * Math.PI * Trap * Trap), 0.2);

    /// <summary>The same cloud with K at this multiple of K0.</summary>
    public ScaledModel WithTrapFactor(double factor) =>
        this with { Trap = Trap * factor, RadialTrap = Radial == RadialMotion.Fixed ? RadialTrap : RadialTrap * factor };

    private double RadiusOnLine(double interaction) => Math.Cbrt(0.75 * Math.Max(interaction, 0) / Trap);
}
