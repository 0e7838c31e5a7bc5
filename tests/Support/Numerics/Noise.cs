using System.Numerics;
using Bridge.Numerics.Vectors;

namespace Bridge.Testing;

/// <summary>Seeded test data, and the comparison that goes with it.</summary>
internal static class Noise
{
    public static Complex[] Complexes(int count, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5))];
    }

    public static Field ToField(this Complex[] values) => Field.Of(values.Length, i => values[i]);

    public static Complex[] ToArray(this Field field) => [.. Enumerable.Range(0, field.Length).Select(i => field[i])];

    public static void AssertClose(IEnumerable<Complex> expected, IEnumerable<Complex> actual, double tolerance)
    {
        Assert.Equal(expected.Count(), actual.Count());
        Assert.InRange(expected.Zip(
            actual, (a, b) => (a - b).Magnitude is var error && double.IsNaN(error) ? double.PositiveInfinity : error).Max(), 0, tolerance);
    }
}
