using System.Numerics;
using Bridge.Apparatus.Coil;

namespace Bridge.Apparatus.Tests.Coil;

/// <summary>Each form of the response, against the differential equations that it comes from.</summary>
public sealed class CoilResponseTests
{
    private const double LagUs = 80;

    public static TheoryData<double, double, double, double> Eddies => new()
    {
        { 0, 0, 0, 0 },
        { 0.15, 400, 0, 0 },
        { 0, 0, 0.2, 900 },
        { 0.3, 250, 0.3, 2500 },
        { 0.2, 500, 0.1, 500 },
        { 0.4, LagUs, 0.1, 30 },
    };

    [Theory]
    [MemberData(nameof(Eddies))]
    public void The_step_response_is_that_of_a_fine_integration(double first, double firstUs, double second, double secondUs)
    {
        const double StepUs = 1e-3;
        var response = new CoilResponse(LagUs, new EddyMode(first, firstUs), new EddyMode(second, secondUs));
        double current = 0;
        double firstHeld = 0;
        double secondHeld = 0;

        for (int step = 1; step <= 1_000_000; step++)
        {
            firstHeld += first > 0 ? StepUs * (current - firstHeld) / firstUs : 0;
            secondHeld += second > 0 ? StepUs * (current - secondHeld) / secondUs : 0;
            current += StepUs * (1 - current) / LagUs;
            if (step % 50_000 == 0)
            {
                double field = current + (first * (firstHeld - current)) + (second * (secondHeld - current));
                Assert.Equal(field, response.AfterUnitStep(step * StepUs), 1e-5);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Eddies))]
    public void The_optimisers_filter_undoes_the_eddy_currents_at_every_frequency(double first, double firstUs, double second, double secondUs)
    {
        const double Ohm = 0.1;
        const double Microhenry = 100;
        var filter = new CoilResponse(LagUs, new EddyMode(first, firstUs), new EddyMode(second, secondUs)).FilterToCurrent(20, Ohm, Microhenry);

        foreach (double perUs in (double[])[0, 1e-4, 1e-3, 1e-2, 1])
        {
            var s = new Complex(0, perUs);
            var fieldPerAmp = 1 - first - second + (first / (1 + (s * firstUs))) + (second / (1 + (s * secondUs)));
            var volts = 20 * (Ohm + (s * Microhenry)) / fieldPerAmp;
            var filtered = filter.LowPasses.Aggregate(
                filter.Gain + (s * filter.SlopeGainUs), (sum, term) => sum + (term.Gain / (1 + (s * term.TimeUs))));

            Assert.Equal(0, (filtered - volts).Magnitude / volts.Magnitude, 1e-12);
        }
    }
}
