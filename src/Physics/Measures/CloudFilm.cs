using System.Numerics;
using System.Runtime.CompilerServices;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Geometries;

namespace Bridge.Physics.Measures;

/// <summary>Density and phase over x and ρ, each indexed by ring and then by position.</summary>
internal sealed record CloudSection(double[] PositionUm, double[] RadiusUm, double[][] DensityPerUm3, double[][] PhaseRad);

/// <summary>Pictures of a cloud for people to look at. No figure is computed from them.</summary>
internal sealed class CloudFilm
{
    private const int MaxBinsPerSide = 128;
    private const double FaintShare = 1e-3;

    private readonly CloudGrid _grid;
    private readonly double _lengthUnitUm;
    private readonly double _binUm;
    private readonly (int Bin, double Weight)[] _windows;
    private readonly List<CloudProfile> _frames = [];

    public CloudFilm(CloudGrid grid, double siteSpacing, double lengthUnitUm)
    {
        double bin = siteSpacing * Math.Ceiling(grid.Axis.Length / siteSpacing / (2 * MaxBinsPerSide));
        int perSide = (int)Math.Ceiling(grid.Axis.Length / 2 / bin) + 1;
        (_grid, _lengthUnitUm, _binUm) = (grid, lengthUnitUm, bin * lengthUnitUm);
        PositionUm = [.. Enumerable.Range(-perSide, (2 * perSide) + 1).Select(index => index * _binUm)];

        // A cos² window two bins wide removes the lattice's own modulation wherever the points fall.
        _windows = new (int, double)[grid.Axis.Count];
        for (int i = 0; i < _windows.Length; i++)
        {
            double place = (grid.Axis.PositionAt(i) / bin) + perSide;
            _windows[i] = ((int)place, Math.Pow(double.CosPi((place - (int)place) / 2), 2));
        }
    }

    public double[] PositionUm { get; }

    /// <summary>The first is the cloud before the ramp, the last the cloud after it.</summary>
    public IReadOnlyList<CloudProfile> Frames => _frames;

    public void Record(double timeUs, ReadOnlySpan<Complex> state)
    {
        var (phasors, atoms, mean, _) = PhaseMeasures.Slices(_grid, state);
        var (density, phase) = Bin(phasors, atoms, mean, _binUm);
        HideFaintPhase(density, phase, density.Max());
        _frames.Add(new CloudProfile(timeUs, PositionUm, density, phase));
    }

    public CloudSection Section(ReadOnlySpan<Complex> state)
    {
        var mean = PhaseMeasures.MeanPhasor(_grid, state);
        var rings = _grid.Rings;
        double[][] density = new double[rings.Count][], phase = new double[rings.Count][];
        for (int ring = 0; ring < rings.Count; ring++)
        {
            var (phasors, atoms, _, _) = PhaseMeasures.Slices(_grid, state.Slice(ring * _grid.Axis.Count, _grid.Axis.Count));
            (density[ring], phase[ring]) = Bin(phasors, atoms, mean, _binUm * rings.Areas[ring] * _lengthUnitUm * _lengthUnitUm);
            HideFaintPhase(density[ring], phase[ring], density[0].Max());
        }

        return new CloudSection(PositionUm, [.. rings.Radii.Select(radius => radius * _lengthUnitUm)], density, phase);
    }

    private static void HideFaintPhase(double[] density, double[] phase, double peak)
    {
        for (int bin = 0; bin < density.Length; bin++)
        {
            phase[bin] = density[bin] < FaintShare * peak ? double.NaN : phase[bin];
        }
    }

    [MethodImpl(Jit.Hot)]
    private (double[] Density, double[] Phase) Bin(Complex[] phasors, double[] atoms, Complex mean, double binSize)
    {
        int bins = PositionUm.Length;
        var (sums, counts) = (new Complex[bins], new double[bins]);
        for (int i = 0; i < _windows.Length; i++)
        {
            var (bin, weight) = _windows[i];
            sums[bin] += weight * phasors[i];
            sums[bin + 1] += (1 - weight) * phasors[i];
            counts[bin] += weight * atoms[i];
            counts[bin + 1] += (1 - weight) * atoms[i];
        }

        // Each stored point also stands for its mirror image.
        double[] density = new double[bins], phase = new double[bins];
        for (int bin = 0; bin < bins; bin++)
        {
            density[bin] = (counts[bin] + counts[^(bin + 1)]) / (2 * binSize);
            phase[bin] = ((sums[bin] + sums[^(bin + 1)]) * Complex.Conjugate(mean)).Phase;
        }

        return (density, phase);
    }
}
