using System.Numerics;
using Bridge.Numerics.Vectors;

namespace Bridge.Numerics.Tests.Vectors;

/// <summary>Every width that the processor has, against plain arithmetic.</summary>
public sealed class KernelTests
{
    private static readonly Kick AnyKick = new(3.7, -11, 0.4, 9, -5);

    public static TheoryData<int> Widths => [.. Kernels.Available.Select(kernels => kernels.Width)];

    /// <summary>A run with vectors switched off says how wide they may be, so a switch that no longer works is noticed.</summary>
    [Fact]
    public void The_widest_vectors_that_are_allowed_are_used()
    {
        int allowed = int.Parse(Environment.GetEnvironmentVariable("WIDEST_VECTOR") ?? "8", provider: null);

        Assert.InRange(Kernels.For(1024).Width, Math.Min(Vector<double>.Count, allowed), allowed);
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void Sine_and_cosine_keep_their_stated_error_at_any_angle(int width)
    {
        var random = new Random(2);
        var angles = Column.Of(20_000, i => (random.NextDouble() - 0.5) * Math.Pow(10, (i % 12) - 4));
        var field = Field.Of(angles.Length, _ => 1);

        Of(width).Apply(field, new Kick(Math.Tau, 0), angles, angles);

        Noise.AssertClose(angles.Values.ToArray()
            .Select(turns => new Complex(double.CosPi(2 * turns), -double.SinPi(2 * turns))), field.ToArray(), 2e-14);
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void A_kick_turns_each_point_by_its_own_angle(int width)
    {
        var psi = Noise.Complexes(64, 3);
        var first = Column.Of(64, i => Math.Sin(i));
        var second = Column.Of(64, i => i / 9.0);
        var field = psi.ToField();

        Of(width).Apply(field, AnyKick, first, second);

        Noise.AssertClose(Plain(psi, AnyKick, first, second), field.ToArray(), 1e-13);
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void Undoing_a_kick_gives_the_derivatives_of_finite_differences(int width)
    {
        const double H = 1e-6;
        var psi = Noise.Complexes(64, 4);
        var chi = Noise.Complexes(64, 5);
        var change = Noise.Complexes(64, 6);
        var first = Column.Of(64, i => Math.Sin(i));
        var second = Column.Of(64, i => i / 64.0);
        double Cost(double by, Kick more) =>
            -2 * Amplitudes.Overlap(chi, Plain([.. psi.Zip(change, (a, b) => a + (by * b))], AnyKick + more, first, second)).Real;
        var state = Plain(psi, AnyKick, first, second).ToField();
        var costate = chi.ToField();

        var slopes = Of(width).Undo(state, costate, AnyKick, first, second);

        Noise.AssertClose(psi, state.ToArray(), 1e-13);
        Assert.Equal((Cost(H, default) - Cost(-H, default)) / (2 * H), -2 * Amplitudes.Overlap(costate.ToArray(), change).Real, 1e-6);
        double Difference(Func<double, Kick> more) => (Cost(0, more(H)) - Cost(0, more(-H))) / (2 * H);
        Assert.Equal(Difference(h => new Kick(h, 0)), slopes.First, 1e-7);
        Assert.Equal(Difference(h => new Kick(0, h)), slopes.Second, 1e-7);
        Assert.Equal(Difference(h => new Kick(0, 0, h)), slopes.Constant, 1e-7);
        Assert.Equal(Difference(h => new Kick(0, 0, 0, h)), slopes.Density, 1e-7);
        Assert.Equal(Difference(h => new Kick(0, 0, 0, 0, h)), slopes.DensitySquared, 1e-7);
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void Mixing_rows_is_a_matrix_product(int width)
    {
        var values = Noise.Complexes(12 * 24, 7);
        var matrix = Noise.Complexes(12 * 12, 8);
        var rows = Field.Rows(12, 24);
        for (int row = 0; row < 12; row++)
        {
            rows[row].Load(values.AsSpan(row * 24, 24));
        }

        Of(width).Mix(new RowSet(rows[0], 12, 1, ..), matrix.ToField());

        Complex Product(int at) => Enumerable.Range(0, 12)
            .Select(from => matrix[(from * 12) + (at / 24)] * values[(from * 24) + (at % 24)]).Aggregate(Complex.Add);
        Noise.AssertClose(Enumerable.Range(0, values.Length).Select(Product), rows.SelectMany(row => row.ToArray()), 1e-14);
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void Mixing_even_and_odd_parts_is_the_product_with_their_joint_matrix(int width)
    {
        const int Half = 5;
        var values = Noise.Complexes(2 * Half * 16, 7);
        var (even, odd) = (Noise.Complexes(Half * Half, 8), Noise.Complexes(Half * Half, 9));
        var rows = Field.Rows(2 * Half, 16);
        Field.LoadRows(rows, values);

        Of(width).MixMirrored(new RowSet(rows[0], 2 * Half, 1, ..), even.ToField(), odd.ToField());

        static int Level(int row) => row < Half ? Half - 1 - row : row - Half;
        Complex Entry(int from, int to) =>
            (even[(Level(from) * Half) + Level(to)] + ((from < Half == to < Half ? 1 : -1) * odd[(Level(from) * Half) + Level(to)])) / 2;
        Complex Product(int at) =>
            Enumerable.Range(0, 2 * Half).Select(from => Entry(from, at / 16) * values[(from * 16) + (at % 16)]).Aggregate(Complex.Add);
        Noise.AssertClose(Enumerable.Range(0, values.Length).Select(Product), rows.SelectMany(row => row.ToArray()), 1e-14);
    }

    internal static Kernels Of(int width) => Kernels.Available.Single(kernels => kernels.Width == width);

    private static Complex[] Plain(Complex[] psi, Kick kick, Column first, Column second) => [.. psi.Select((value, i) =>
    {
        double n = value.Magnitude * value.Magnitude;
        double angle = (kick.First * first.Values[i]) + (kick.Second * second.Values[i]) + kick.Constant + (kick.Density * n)
            + (kick.DensitySquared * n * n);
        return value * Complex.FromPolarCoordinates(1, -angle);
    })];
}
