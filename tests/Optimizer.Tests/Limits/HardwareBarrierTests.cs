using Bridge.Numerics.Filters;
using Bridge.Numerics.Vectors;
using Bridge.Optimizer.Limits;
using Bridge.Optimizer.Problems;
using Bridge.Optimizer.Ramps;
using Bridge.Physics.Model;

namespace Bridge.Optimizer.Tests.Limits;

public sealed class HardwareBarrierTests
{
    private const int KnotCount = 11;
    private const double IntervalUs = 20;

    private static readonly LinearFilter TwoPoles = new(1.5, 30, new LowPassTerm(-0.4, 25), new LowPassTerm(0.7, 300));

    [Fact]
    public void A_steady_rise_comes_out_of_the_filter_as_its_closed_form()
    {
        const double Start = 2;
        const double SlopePerUs = 0.01;
        double[] input = Reals.Tabulate(KnotCount, knot => Start + (SlopePerUs * knot * IntervalUs));

        double[] outputs = new SampledFilter(TwoPoles, IntervalUs).Apply(new ControlColumn(input, 0, 1));

        for (int knot = 0; knot < KnotCount; knot++)
        {
            // A low pass falls behind a steady rise by slope × τ (1 − exp(−t/τ)).
            double Lagging(double timeUs) => input[knot] - (SlopePerUs * timeUs * (1 - Math.Exp(-knot * IntervalUs / timeUs)));
            double held = (1.5 * input[knot]) - (0.4 * Lagging(25)) + (0.7 * Lagging(300));
            double rising = held + (30 * SlopePerUs);
            Assert.Equal(knot == 0 ? held : rising, outputs[2 * knot], 1e-12);
            Assert.Equal(knot == KnotCount - 1 ? held : rising, outputs[(2 * knot) + 1], 1e-12);
        }
    }

    [Fact]
    public void The_adjoint_is_the_transpose_of_the_filter()
    {
        var random = new Random(1);
        double[] input = Reals.Tabulate(KnotCount, _ => random.NextDouble());
        double[] weights = Reals.Tabulate(2 * KnotCount, _ => random.NextDouble() - 0.5);
        double[] gradient = new double[KnotCount];
        var filter = new SampledFilter(TwoPoles, IntervalUs);

        filter.AddAdjoint(weights, new ControlColumn(gradient, 0, 1));

        Assert.Equal(Reals.Dot(weights, filter.Apply(new ControlColumn(input, 0, 1))), Reals.Dot(gradient, input), 1e-12);
    }

    /// <summary>Halfway into the approach the cost is ln 2 − ½, with a slope of 1 over the approach's width of 4.</summary>
    [Theory]
    [InlineData(50, 0, 0)]
    [InlineData(96, 0, 0)]
    [InlineData(98, 0.19314718056, 0.25)]
    [InlineData(2, 0.19314718056, -0.25)]
    public void The_barrier_costs_only_near_a_bound(double level, double cost, double slope)
    {
        double[] slopes = [double.NaN];

        Assert.Equal(cost, new LogBarrier(0, 100).Evaluate([level], 1, slopes), 1e-10);
        Assert.Equal(slope, slopes[0], 1e-12);
    }

    [Theory]
    [InlineData(1.01, "ceiling")]
    [InlineData(-0.01, "floor")]
    public void A_ramp_beyond_a_bound_costs_infinitely_much_and_the_bound_is_named(double lattice, string name)
    {
        var limit = new HardwareLimit(RampControl.Lattice, new LinearFilter(10, 0), new("floor", 0), new("ceiling", 10));
        var barrier = new HardwareBarrier([limit], IntervalUs);
        var ramp = new Knots(200, 10).Sample(_ => 99, timeUs => timeUs == 100 ? lattice : 0.5);

        Assert.Equal(double.PositiveInfinity, barrier.Evaluate(ramp.Values, new double[ramp.Values.Length]));
        Assert.Equal([name], barrier.Reached(ramp, 1));
    }
}
