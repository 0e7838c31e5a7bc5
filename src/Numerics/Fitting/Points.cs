namespace Bridge.Numerics.Fitting;

/// <summary>Measured points, each with the row of the table that it came from.</summary>
internal sealed record Points(double[] X, double[] Y, int[] Rows)
{
    public int Count => Rows.Length;

    public Points Where(Func<int, bool> keeps) => At([.. Enumerable.Range(0, Count).Where(keeps)]);

    public Points Where(bool[] kept) => Where(index => kept[index]);

    public Points InOrderOfX() => At([.. Enumerable.Range(0, Count).OrderBy(index => X[index])]);

    public double[] ResidualsFrom(Func<double, double> curve) => [.. X.Select((x, index) => Y[index] - curve(x))];

    private Points At(int[] indices) => new(
        Array.ConvertAll(indices, index => X[index]),
        Array.ConvertAll(indices, index => Y[index]),
        Array.ConvertAll(indices, index => Rows[index]));
}
