using System.Numerics;
using System.Runtime.CompilerServices;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Geometries;

namespace Bridge.Physics.Measures;

/// <summary>Density and phase in a cut through the cloud, each indexed by distance from the axis and then by position.</summary>
internal sealed record CloudSection(double[] PositionUm, double[] RadiusUm, double[][] DensityPerUm3, double[][] PhaseRad);

/// <summary>Pictures of a cloud for people to look at. No figure is computed from them.</summary>
internal sealed class CloudFilm
{
    private const int MaxBinsPerSide = 128;
    private const double FaintShare = 1e-3;

    private readonly IGeometry _geometry;
    private readonly double _lengthUnitUm;
    private readonly double _binUm;
    private readonly (int Bin, double Weight)[] _windows;
    private readonly List<CloudProfile> _frames = [];

    public CloudFilm(IGeometry geometry, double siteSpacing, double lengthUnitUm)
    {
        double bin = siteSpacing * Math.Ceiling(geometry.Axis.Length / siteSpacing / (2 * MaxBinsPerSide));
        int perSide = (int)Math.Ceiling(geometry.Axis.Length / 2 / bin) + 1;
        _geometry = geometry;
        _lengthUnitUm = lengthUnitUm;
        _binUm = bin * lengthUnitUm;
        PositionUm = [.. Enumerable.Range(-perSide, (2 * perSide) + 1).Select(index => index * _binUm)];

        // A cos² window two bins wide removes the lattice's own modulation wherever the points fall.
        _windows = new (int, double)[geometry.Axis.Count];
        for (int i = 0; i < _windows.Length; i++)
        {
            double place = (geometry.Axis.PositionAt(i) / bin) + perSide;
            _windows[i] = ((int)place, Math.Pow(double.CosPi((place - (int)place) / 2), 2));
        }
    }

    public double[] PositionUm { get; }

    /// <summary>The first is the cloud before the ramp, the last the cloud after it.</summary>
    public IReadOnlyList<CloudProfile> Frames => _frames;

    public void Record(double timeUs, ReadOnlySpan<Complex> state)
    {
        var sums = SliceSums.Of(_geometry.Axis, state);
        var (density, phase) = Bin(sums, sums.Mean, _binUm);
        HideFaintPhase(density, phase, density.Max());
        _frames.Add(new CloudProfile(timeUs, PositionUm, density, phase));
    }

    /// <summary>Null for a geometry that has no inside to show.</summary>
    public CloudSection? Section(ReadOnlySpan<Complex> state)
    {
        var axis = _geometry.Axis;
        var cut = _geometry.Cut;
        if (cut.Count == 0)
        {
            return null;
        }

        var mean = SliceSums.Of(axis, state).Mean;
        var section = new CloudSection(PositionUm, new double[cut.Count], new double[cut.Count][], new double[cut.Count][]);
        for (int i = 0; i < cut.Count; i++)
        {
            var row = _geometry.Rows[cut[i]];
            var sums = SliceSums.Of(axis, state.Slice(cut[i] * axis.Count, axis.Count));
            var (density, phase) = Bin(sums, mean, _binUm * row.Area * _lengthUnitUm * _lengthUnitUm);
            section.RadiusUm[i] = row.Y * _lengthUnitUm;
            section.DensityPerUm3[i] = density;
            section.PhaseRad[i] = phase;
            HideFaintPhase(density, phase, section.DensityPerUm3[0].Max());
        }

        return section;
    }

    private static void HideFaintPhase(double[] density, double[] phase, double peak)
    {
        for (int bin = 0; bin < density.Length; bin++)
        {
            phase[bin] = density[bin] < FaintShare * peak ? double.NaN : phase[bin];
        }
    }

    [MethodImpl(Jit.Hot)]
    private (double[] Density, double[] Phase) Bin(SliceSums slices, Complex mean, double binSize)
    {
        int bins = PositionUm.Length;
        var sums = new Complex[bins];
        var counts = new double[bins];
        for (int i = 0; i < _windows.Length; i++)
        {
            var (bin, weight) = _windows[i];
            sums[bin] += weight * slices.Phasors[i];
            sums[bin + 1] += (1 - weight) * slices.Phasors[i];
            counts[bin] += weight * slices.Atoms[i];
            counts[bin + 1] += (1 - weight) * slices.Atoms[i];
        }

        // Each stored point also stands for its mirror image.
        double[] density = new double[bins];
        double[] phase = new double[bins];
        for (int bin = 0; bin < bins; bin++)
        {
            density[bin] = (counts[bin] + counts[^(bin + 1)]) / (2 * binSize);
            phase[bin] = ((sums[bin] + sums[^(bin + 1)]) * Complex.Conjugate(mean)).Phase;
        }

        return (density, phase);
    }
}
