using Bridge.WebConsole.Plots;

namespace Bridge.WebConsole.Tests.Plots;

public sealed class CurveTests
{
    [Theory]
    [InlineData(null, null)]
    [InlineData(1000.5, 9000.0)]
    [InlineData(-50.0, 3.0)]
    [InlineData(2000.0, 1e9)]
    public void Thinning_keeps_the_extremes_of_a_range_in_order_and_in_few_points(double? from, double? to)
    {
        var random = new Random(1);
        double time = 0;
        double[] x = [.. Enumerable.Range(0, 50_000).Select(_ => time += random.NextDouble() + 1e-3)];
        double[] y = [.. x.Select(_ => random.NextDouble())];
        double[] Inside(double[] times, double[] values) => [.. values.Where((_, index) => !(times[index] < from || times[index] > to))];

        var thin = new Curve("noise", x, y).Thinned(from, to);

        Assert.Equal((Inside(x, y).Min(), Inside(x, y).Max()), (Inside(thin.X, thin.Y).Min(), Inside(thin.X, thin.Y).Max()));
        Assert.Equal(thin.X.Order(), thin.X);
        Assert.InRange(thin.X.Length, 2, 4002);
    }

    [Fact]
    public void A_range_between_two_rows_keeps_the_line_that_crosses_it() =>
        Assert.Equal([10, 20], new Curve("line", [0, 10, 20, 30], [0, 1, 2, 3]).Thinned(12, 13).X);
}
