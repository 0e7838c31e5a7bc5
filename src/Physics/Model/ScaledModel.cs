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

    /// <summary>It moves in a radial trap of which <see cref="ScaledModel.Shares"/> scale with K.</summary>
    Shared,
}

/// <summary>The trap's coefficient in one direction: a part that scales with K/K0, and a part that does not.</summary>
internal readonly record struct Stiffness(double Following, double Fixed)
{
    public double At(double trap) => (trap * Following) + Fixed;

    /// <summary>The K/K0 at and below which nothing holds the cloud.</summary>
    public double VanishesAt => Following == 0 ? double.NegativeInfinity : -Fixed / Following;
}

/// <summary>The coefficients of iψ′ = (−¼∇² + K x² + K_y y² + K_z z² + S V B cos²kx + U|ψ|²)ψ.</summary>
/// <remarks>In these units ħ is 1 and the mass 2, so each K is the square of a trap's angular frequency.</remarks>
/// <param name="Trap">K0.</param>
/// <param name="Interaction">U of the one-dimensional equation.</param>
/// <param name="Depth">V.</param>
/// <param name="Wavenumber">k.</param>
internal sealed record ScaledModel(double Trap, double Interaction, double Depth, double Wavenumber)
{
    public RadialMotion Radial { get; init; }

    /// <summary>K_r = √(K_y K_z) before the ramp.</summary>
    public double RadialTrap { get; init; }

    /// <summary>The vertical frequency over the horizontal one across the lattice.</summary>
    public double Anisotropy { get; init; } = 1;

    /// <summary>For <see cref="RadialMotion.Shared"/>: the share of K_y and of K_z that scales with K.</summary>
    public (double Horizontal, double Vertical) Shares { get; init; }

    /// <summary>The acceleration of gravity, or 0.</summary>
    public double Gravity { get; init; }

    /// <summary>The beam's waist w in B = exp(−2(y² + z²)/w²).</summary>
    public double Waist { get; init; } = double.PositiveInfinity;

    /// <summary>Whether the light attracts the atoms.</summary>
    public bool IsRed { get; init; } = true;

    /// <summary>K/K0 of the trap in which the cloud rests before the ramp. The beam is centred on it there.</summary>
    public double StartTrap { get; init; } = 1;

    public Stiffness Horizontal => Split(RadialTrap / Anisotropy, Shares.Horizontal);

    public Stiffness Vertical => Split(RadialTrap * Anisotropy, Shares.Vertical);

    public bool HasGravity => HasRadialMotion && Gravity > 0;

    /// <summary>Whether a change of K moves the cloud up or down.</summary>
    public bool Falls => HasGravity && Vertical.Following != 0;

    public bool HasBeam => HasRadialMotion && double.IsFinite(Waist);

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
    public ScaledModel WithTrapFactor(double factor)
    {
        if (Radial != RadialMotion.Shared)
        {
            return this with { Trap = Trap * factor, RadialTrap = Radial == RadialMotion.Fixed ? RadialTrap : RadialTrap * factor };
        }

        double horizontal = Horizontal.At(factor);
        double vertical = Vertical.At(factor);
        return this with
        {
            Trap = Trap * factor,
            RadialTrap = Math.Sqrt(horizontal * vertical),
            Anisotropy = Math.Sqrt(vertical / horizontal),
            Shares = (factor * Horizontal.Following / horizontal, factor * Vertical.Following / vertical),
        };
    }

    private Stiffness Split(double stiffness, double share) => Radial switch
    {
        RadialMotion.FollowsTrap => new Stiffness(stiffness, 0),
        RadialMotion.Shared => new Stiffness(share * stiffness, (1 - share) * stiffness),
        _ => new Stiffness(0, stiffness),
    };

    private double RadiusOnLine(double interaction) => Math.Cbrt(0.75 * Math.Max(interaction, 0) / Trap);
}
