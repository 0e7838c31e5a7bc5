namespace Bridge.Physics.Model;

/// <summary>How the three-dimensional interaction is reduced to one dimension.</summary>
internal enum Coupling
{
    /// <summary>The paper's: the 1D cloud has the radius and chemical potential of the 3D one.</summary>
    ThomasFermi,

    /// <summary>A tight guide, whose atoms stay in the radial ground state.</summary>
    Quasi1D,
}

/// <summary>A condensate and its lattice in laboratory units, and their conversion to the paper's.</summary>
internal sealed record LabCloud(
    double MassAmu, double ScatteringLengthA0, double Atoms, double TrapHz, double RadialHz, double WavelengthNm, double DepthEr)
{
    private const double HbarJs = 1.054571817e-34;
    private const double BohrRadiusM = 5.29177210903e-11;
    private const double AtomicMassKg = 1.66053906660e-27;
    private const double GravityMPerS2 = 9.80665;

    /// <summary>The vertical frequency over the horizontal one. <see cref="RadialHz"/> is their geometric mean.</summary>
    public double Anisotropy { get; init; } = 1;

    public bool HasGravity { get; init; }

    public double WaistUm { get; init; } = double.PositiveInfinity;

    public bool IsRed { get; init; } = true;

    /// <summary>The angle between the lattice's two beams.</summary>
    public double AngleDeg { get; init; } = 180;

    /// <summary>The Thomas-Fermi chemical potential over the radial quantum.</summary>
    public double RadialQuanta => ThomasFermiMuJ / (HbarJs * RadialRadPerS);

    public Coupling NaturalCoupling => RadialQuanta >= 1 ? Coupling.ThomasFermi : Coupling.Quasi1D;

    /// <summary>
    /// The most atoms that an attractive cloud is sure to hold: N|a| = 0.57 of the shortest oscillator length.
    /// The true limit is 0.575 in a round trap and rises to 0.68 in a long one.
    /// </summary>
    public double CollapseAtoms => ScatteringLengthA0 >= 0
        ? double.PositiveInfinity
        : 0.57 * OscillatorLengthM(Math.Max(AxialRadPerS, RadialRadPerS * Math.Sqrt(Math.Max(Anisotropy, 1 / Anisotropy)))) / -ScatteringLengthM;

    private double MassKg => MassAmu * AtomicMassKg;

    private double ScatteringLengthM => ScatteringLengthA0 * BohrRadiusM;

    private double AxialRadPerS => Math.Tau * TrapHz;

    private double RadialRadPerS => Math.Tau * RadialHz;

    private double ThomasFermiMuJ
    {
        get
        {
            double mean = Math.Cbrt(AxialRadPerS * RadialRadPerS * RadialRadPerS);
            return HbarJs * mean / 2 * Math.Pow(15 * Atoms * Math.Max(ScatteringLengthM, 0) / OscillatorLengthM(mean), 0.4);
        }
    }

    /// <summary>The equation's coefficients, in a unit of length that is about the cloud's radius.</summary>
    public (ScaledModel Model, double TimeUnitUs, double LengthUnitUm) Scale(Coupling coupling)
    {
        double stiffness = MassKg * AxialRadPerS * AxialRadPerS;
        double guidedJm = 2 * HbarJs * RadialRadPerS * ScatteringLengthM * Atoms;
        double lengthM = coupling == Coupling.ThomasFermi
            ? Math.Sqrt(2 * ThomasFermiMuJ / stiffness)
            : Math.Max(Math.Cbrt(1.5 * guidedJm / stiffness), OscillatorLengthM(AxialRadPerS));
        double timeS = MassKg * lengthM * lengthM / (2 * HbarJs);
        double interactionJ = coupling == Coupling.ThomasFermi ? 4.0 / 3 * ThomasFermiMuJ : guidedJm / lengthM;
        double wavenumber = Math.Tau * lengthM / (WavelengthNm * 1e-9) * double.SinPi(AngleDeg / 360);
        var model = new ScaledModel(
            Math.Pow(AxialRadPerS * timeS, 2), interactionJ * timeS / HbarJs, DepthEr * wavenumber * wavenumber / 4, wavenumber)
        {
            RadialTrap = Math.Pow(RadialRadPerS * timeS, 2),
            Interaction3D = Math.Tau * Atoms * ScatteringLengthM / lengthM,
            Anisotropy = Anisotropy,
            Gravity = HasGravity ? GravityMPerS2 * timeS * timeS / lengthM : 0,
            Waist = WaistUm * 1e-6 / lengthM,
            IsRed = IsRed,
        };
        return (model, timeS * 1e6, lengthM * 1e6);
    }

    private double OscillatorLengthM(double radPerS) => Math.Sqrt(HbarJs / (MassKg * radPerS));
}
