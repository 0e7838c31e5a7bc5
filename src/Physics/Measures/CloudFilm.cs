using System.Numerics;
using System.Runtime.CompilerServices;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Geometries;

namespace Bridge.Physics.Measures;

/// <summary>Density and phase in a cut through the cloud, each indexed by the place across the lattice and then by position.</summary>
internal sealed record CloudSection(bool IsVertical, double[] PositionUm, double[] AcrossUm, double[][] DensityPerUm3, double[][] PhaseRad);

/// <summary>Pictures of a cloud for people to look at, each with the spreads of the state that it was taken from.</summary>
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

    /// <summary>From before the ramp to the end of the hold.</summary>
    public IReadOnlyList<CloudProfile> Frames => _frames;

    public CloudProfile Record(double timeUs, ReadOnlySpan<Complex> state, double height = 0)
    {
        var sums = SliceSums.Of(_geometry.Axis, state[.._geometry.Count]);
        var (density, phase) = Bin(sums, sums.Mean, _binUm);
        HideFaintPhase(density, phase, density.Max());
        var (whole, sites) = PhaseMeasures.Spreads(sums);
        _frames.Add(
            new CloudProfile(timeUs, PositionUm, density, phase) { PhaseSpread = whole, SiteSpread = sites, HeightUm = height * _lengthUnitUm });
        return _frames[^1];
    }

    public CloudSection Section(ReadOnlySpan<Complex> state, Cut cut)
    {
        var axis = _geometry.Axis;
        int count = cut.Rows.Count;
        var mean = SliceSums.Of(axis, state).Mean;
        var section = new CloudSection(cut.IsVertical, PositionUm, new double[count], new double[count][], new double[count][]);
        for (int i = 0; i < count; i++)
        {
            var row = _geometry.Rows[cut.Rows[i]];
            var sums = SliceSums.Of(axis, state.Slice(cut.Rows[i] * axis.Count, axis.Count));
            (section.DensityPerUm3[i], section.PhaseRad[i]) = Bin(sums, mean, _binUm * row.Area * _lengthUnitUm * _lengthUnitUm);
            section.AcrossUm[i] = (cut.IsVertical ? row.Z : row.Y) * _lengthUnitUm;
        }

        double peak = section.DensityPerUm3.Max(densities => densities.Max());
        for (int i = 0; i < count; i++)
        {
            HideFaintPhase(section.DensityPerUm3[i], section.PhaseRad[i], peak);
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
