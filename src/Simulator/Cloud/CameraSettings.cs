namespace Bridge.Simulator.Cloud;

/// <summary>How good the imaging is, and how steady the atom number.</summary>
internal sealed record CameraSettings
{
    public int Seed { get; init; }

    /// <summary>The rms noise of each pixel, as a share of the image's peak.</summary>
    public double Noise { get; init; } = 0.01;

    /// <summary>The rms change of the atom number from shot to shot, as a share of it.</summary>
    public double AtomNumberSpread { get; init; } = 0.05;

    /// <summary>The rms width of the Gaussian blur, and the size of a pixel, in units of the lattice's ħk.</summary>
    public double ResolutionHbarK { get; init; } = 0.005;
}
