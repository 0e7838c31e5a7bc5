using System.Numerics;
using Bridge.Numerics.Transforms;
using Bridge.Numerics.Vectors;

namespace Bridge.Physics.Geometries;

/// <summary>A cloud with no radial symmetry, on equally spaced rows: layer by layer upwards, and in each from the middle outwards.</summary>
/// <remarks>
/// The cloud is even in y, so only y > 0 is kept. Unless it is even in z too, the layers cover both signs of z, and the kinetic
/// energy acts on their even and odd parts separately.
/// </remarks>
internal sealed class Box : IGeometry
{
    private readonly int _perLayer;
    private readonly int _layers;
    private readonly StandingWaves _horizontal;
    private readonly StandingWaves _even;
    private readonly StandingWaves? _odd;

    public Box(EvenAxis axis, BoxSection sizes)
    {
        _perLayer = sizes.Horizontal.Rows;
        _layers = sizes.Layers;
        _horizontal = StandingWaves.InHalfBox(_perLayer, sizes.Horizontal.Reach, Math.Cos);
        _even = StandingWaves.InHalfBox(sizes.Vertical.Rows, sizes.Vertical.Reach, Math.Cos);
        _odd = sizes.IsMirrored ? null : StandingWaves.InHalfBox(sizes.Vertical.Rows, sizes.Vertical.Reach, Math.Sin);

        int layersBelow = _layers - sizes.Vertical.Rows;
        double area = (sizes.IsMirrored ? 4 : 2) * sizes.Horizontal.Spacing * sizes.Vertical.Spacing;
        var rows = new Row[_layers * _perLayer];
        for (int index = 0; index < rows.Length; index++)
        {
            var (layer, column) = Math.DivRem(index, _perLayer);
            rows[index] = new Row((column + 0.5) * sizes.Horizontal.Spacing, (layer - layersBelow + 0.5) * sizes.Vertical.Spacing, area);
        }

        Axis = axis;
        Rows = rows;
        Cuts =
        [
            new Cut(IsVertical: false, [.. Enumerable.Range(layersBelow * _perLayer, _perLayer)]),
            new Cut(IsVertical: true, [.. Enumerable.Range(0, _layers).Select(layer => layer * _perLayer)]),
        ];
        VerticalMomentum = sizes.IsMirrored ? null : MomentumOperator(sizes.Vertical.Spacing);
    }

    public EvenAxis Axis { get; }

    public IReadOnlyList<Row> Rows { get; }

    public IReadOnlyList<Cut> Cuts { get; }

    public TransverseOperator? VerticalMomentum { get; }

    // Each matrix is symmetric, so its adjoint is its conjugate.
    public TransverseOperator[] OfTransverseEnergies(Func<double, Complex> response)
    {
        Field horizontal = _horizontal.Matrix(response);
        Field even = _even.Matrix(response);
        Field? odd = _odd?.Matrix(response);
        void Horizontally(Field[] rows, bool isAdjoint, Range points)
        {
            for (int first = 0; first < rows.Length; first += _perLayer)
            {
                Axis.Kernels.Mix(new RowSet(isAdjoint ? rows[first].Swapped : rows[first], _perLayer, 1, points), horizontal);
            }
        }

        void Vertically(Field[] rows, bool isAdjoint, Range points)
        {
            for (int first = 0; first < _perLayer; first++)
            {
                var column = new RowSet(isAdjoint ? rows[first].Swapped : rows[first], _layers, _perLayer, points);
                if (odd is { } ofOdd)
                {
                    Axis.Kernels.MixMirrored(column, even, ofOdd);
                }
                else
                {
                    Axis.Kernels.Mix(column, even);
                }
            }
        }

        return [Horizontally, Vertically];
    }

    /// <summary>The sum of p |p⟩⟨p| over the n plane waves ±p of the layers: (2i/n) Σ p sin(p (z_to − z_from)). It is its own adjoint.</summary>
    private TransverseOperator MomentumOperator(double spacing)
    {
        var matrix = Field.Of(_layers * _layers, entry =>
        {
            var (from, to) = Math.DivRem(entry, _layers);
            return new Complex(0, 2.0 / _layers * _even.Momenta.Sum(momentum => momentum * Math.Sin(momentum * (to - from) * spacing)));
        });
        return (rows, _, points) =>
        {
            for (int first = 0; first < _perLayer; first++)
            {
                Axis.Kernels.Mix(new RowSet(rows[first], _layers, _perLayer, points), matrix);
            }
        };
    }
}
