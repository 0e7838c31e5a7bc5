namespace Bridge.Physics;

/// <summary>
/// Density and phase along the lattice at one time, averaged over whole sites. It is for pictures: no figure comes from it.
/// </summary>
public sealed class CloudProfile
{
    private readonly double[] _positionUm;
    private readonly double[] _densityPerUm;
    private readonly double[] _phaseRad;

    internal CloudProfile(double timeUs, double[] positionUm, double[] densityPerUm, double[] phaseRad)
    {
        TimeUs = timeUs;
        _positionUm = positionUm;
        _densityPerUm = densityPerUm;
        _phaseRad = phaseRad;
    }

    /// <summary>Equally spaced positions, in micrometres from the trap's centre.</summary>
    public ReadOnlySpan<double> PositionUm => _positionUm;

    /// <summary>The share of the atoms per micrometre.</summary>
    public ReadOnlySpan<double> DensityPerUm => _densityPerUm;

    /// <summary>The phase about the cloud's mean, within ±π. NaN where there are next to no atoms.</summary>
    public ReadOnlySpan<double> PhaseRad => _phaseRad;

    internal double TimeUs { get; }

    internal double PhaseSpread { get; init; }

    internal double SiteSpread { get; init; }

    /// <summary>Of the cloud's frame, above its start.</summary>
    internal double HeightUm { get; init; }
}
