using System.Numerics;
using Bridge.Numerics.Transforms;
using Bridge.Numerics.Vectors;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bridge.Physics.Geometries;

/// <summary>A round cloud: rings at the zeros of J0 inside a hard wall, on which the radial kinetic energy converges spectrally.</summary>
/// <remarks>
/// With z_j the zeros of J0, N rings and the wall at R, the radial waves are J0(z_j ρ/R), of energy (z_j/R)²/4. Ring i lies at
/// R z_i/z_(N+1), and stands for the area π (2R/(z_(N+1) J1(z_i)))². Up to a factor, wave j has on it the amplitude
/// <code>J0(z_i z_j/z_(N+1)) / |J1(z_i) J1(z_j)|</code>
/// </remarks>
internal sealed class Cylinder : IGeometry
{
    private readonly StandingWaves _waves;

    public Cylinder(EvenAxis axis, int rings, double wallRadius)
    {
        double[] zeros = Reals.Tabulate(rings, ring => BesselZero(ring + 1));
        double[] slopes = Array.ConvertAll(zeros, zero => Math.Abs(SpecialFunctions.BesselJ(1, zero)));
        double wallZero = BesselZero(rings + 1);
        var rows = new Row[rings];
        for (int ring = 0; ring < rings; ring++)
        {
            double area = Math.PI * Math.Pow(2 * wallRadius / (wallZero * slopes[ring]), 2);
            rows[ring] = new Row(zeros[ring] * wallRadius / wallZero, 0, area);
        }

        Axis = axis;
        Rows = rows;

        // The discrete Hankel matrix is orthogonal only to about 1e-8. Its polar factor is so exactly, and keeps the norm.
        var hankel = Matrix<double>.Build.Dense(
            rings, rings, (i, j) => SpecialFunctions.BesselJ(0, zeros[i] * zeros[j] / wallZero) / (slopes[i] * slopes[j]));
        var svd = hankel.Svd();
        _waves = new StandingWaves(Array.ConvertAll(zeros, zero => zero / wallRadius), (svd.U * svd.VT).ToArray());
    }

    public EvenAxis Axis { get; }

    public IReadOnlyList<Row> Rows { get; }

    public IReadOnlyList<Cut> Cuts => [new Cut(IsVertical: false, [.. Enumerable.Range(0, Rows.Count)])];

    public TransverseOperator[] OfTransverseEnergies(Func<double, Complex> response)
    {
        var matrix = _waves.Matrix(response);

        // The matrix is symmetric, so its adjoint is its conjugate.
        void Apply(Field[] rows, bool isAdjoint, Range points) =>
            Axis.Kernels.Mix(new RowSet(isAdjoint ? rows[0].Swapped : rows[0], rows.Length, 1, points), matrix);
        return [Apply];
    }

    /// <summary>Newton's method with J0′ = −J1, from the zero of the asymptotic form.</summary>
    private static double BesselZero(int number)
    {
        double zero = (number - 0.25) * Math.PI;
        for (int newtonStep = 0; newtonStep < 5; newtonStep++)
        {
            zero += SpecialFunctions.BesselJ(0, zero) / SpecialFunctions.BesselJ(1, zero);
        }

        return zero;
    }
}
