using System.Numerics;
using System.Runtime.CompilerServices;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Geometries;

namespace Bridge.Physics.Measures;

/// <summary>Reads the phase of a state at the points of a coarser grid, averaged over each site and over the nearest rows.</summary>
/// <remarks>
/// It sums |ψ|ψ with positive weights. That biases the phase by a few percent of how much it varies, which is next to nothing
/// where it matters: in a cloud that is nearly flat.
/// </remarks>
internal sealed class PhaseSampler
{
    private readonly IGeometry _fine;
    private readonly IGeometry _coarse;

    /// <summary>For each fine point, its share in the two coarse points beside it, with the gauges taken off and put on.</summary>
    private readonly (int Point, Complex Weight)[] _along;
    private readonly (int Row, double Weight)[][] _across;

    public PhaseSampler(IGeometry fine, IGeometry coarse)
    {
        _fine = fine;
        _coarse = coarse;

        // An even axis and its mirror image together have a point at every (j + ½) × half its spacing.
        int[] pointAt = new int[coarse.Axis.Count];
        for (int point = 0; point < pointAt.Length; point++)
        {
            pointAt[(int)(2 * Math.Abs(coarse.Axis.PositionAt(point)) / coarse.Axis.Spacing)] = point;
        }

        _along = new (int, Complex)[2 * fine.Axis.Count];
        for (int i = 0; i < _along.Length; i++)
        {
            double place = (2 * Math.Abs(fine.Axis.PositionAt(i / 2)) / coarse.Axis.Spacing) - 0.5;
            int neighbour = (int)Math.Floor(place) + (i % 2);
            int point = pointAt[Math.Clamp(neighbour, 0, pointAt.Length - 1)];
            var gauge = Complex.Conjugate(fine.Axis.GaugeAt(i / 2)) * coarse.Axis.GaugeAt(point);
            _along[i] = (point, Math.Pow(double.CosPi((place - neighbour) / 2), 2) * gauge);
        }

        _across = [.. coarse.Rows.Select(Neighbours)];
    }

    /// <summary>A number with the state's phase for each coarse point, in the coarse axis's gauge.</summary>
    [MethodImpl(Jit.Hot)]
    public Complex[] Sample(ReadOnlySpan<Complex> state)
    {
        int length = _coarse.Axis.Count;
        var bySite = new Complex[_fine.Rows.Count * length];
        for (int row = 0; row < _fine.Rows.Count; row++)
        {
            var values = state.Slice(row * _fine.Axis.Count, _fine.Axis.Count);
            for (int i = 0; i < _along.Length; i++)
            {
                var value = values[i / 2];
                bySite[(row * length) + _along[i].Point] += _along[i].Weight * value * Math.Sqrt(Amplitudes.Norm(value));
            }
        }

        var samples = new Complex[_coarse.Count];
        for (int row = 0; row < _across.Length; row++)
        {
            foreach (var (from, weight) in _across[row])
            {
                for (int point = 0; point < length; point++)
                {
                    samples[(row * length) + point] += weight * bySite[(from * length) + point];
                }
            }
        }

        return samples;
    }

    /// <summary>The fine rows that lie within their own spacing of a coarse row, weighted as in linear interpolation.</summary>
    private (int Row, double Weight)[] Neighbours(Row row)
    {
        static double Near(double a, double b, double spacing) => spacing > 0 ? Math.Max(1 - (Math.Abs(a - b) / spacing), 0) : 1;
        double width = SpacingOf(each => each.Y);
        double height = SpacingOf(each => each.Z);
        double HeightOf(Row each) => _coarse.VerticalMomentum is null ? Math.Abs(each.Z) : each.Z;
        return
        [
            .. _fine.Rows.Select((each, index) => (index, Near(each.Y, row.Y, width) * Near(HeightOf(each), row.Z, height) / each.Area))
                .Where(neighbour => neighbour.Item2 > 0),
        ];
    }

    private double SpacingOf(Func<Row, double> place)
    {
        double first = place(_fine.Rows[0]);
        return _fine.Rows.Select(place).FirstOrDefault(value => value != first, first) - first;
    }
}
