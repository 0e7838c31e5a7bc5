using Bridge.Simulator.Response;
using Bridge.Simulator.Signals;

namespace Bridge.Simulator.Tests.Response;

public sealed class SimulatedCoilTests
{
    [Theory]
    [InlineData(80, 30, 0.1, 0)]
    [InlineData(400, 30, 0.1, 0)]
    [InlineData(80, 30, 0.1, 0.1)]
    [InlineData(80, 8, 0.1, 0.1)]
    [InlineData(80, 8, 0, 0)]
    [InlineData(80, 1.5, 0.1, 0)]
    public void The_field_agrees_with_a_fine_integration_of_its_equations(double lagUs, double supplyVolts, double ohm, double secondEddy)
    {
        CoilHardware coil = TestBench.ExampleCoil with
        {
            LagUs = lagUs,
            SupplyVolts = supplyVolts,
            ResistanceOhm = ohm,
            Eddies = [new Eddy(0.15, 400), new Eddy(secondEddy, 60)],
        };
        var response = new SimulatedCoil(coil);
        (double current, double slow, double fast) = (0, 0, 0);
        foreach ((double volts, double durationUs) in new[] { (2.0, 30), (2.0, 300), (0.5, 77), (3.0, 2500) })
        {
            response.Drive(volts);
            response.Advance(durationUs);
            const double StepUs = 0.002;
            for (int step = 0; step < Math.Round(durationUs / StepUs); step++)
            {
                double rate = Math.Clamp(
                    ((10 * volts) - current) / lagUs, (-supplyVolts - (ohm * current)) / 100, (supplyVolts - (ohm * current)) / 100);
                (slow, fast, current) =
                    (slow + (StepUs * (current - slow) / 400), fast + (StepUs * (current - fast) / 60), current + (StepUs * rate));
            }

            Assert.Equal(((0.85 - secondEddy) * current) + (0.15 * slow) + (secondEddy * fast), response.Value, 1e-3);
        }
    }

    [Theory]
    [InlineData(2.4, null)]
    [InlineData(2.41, IncidentKind.SupplyVoltage)]
    [InlineData(6.01, IncidentKind.CoilCurrent)]
    [InlineData(-0.01, IncidentKind.CoilCurrent)]
    internal void A_step_from_rest_may_be_24_amperes(double volts, IncidentKind? broken) =>
        Assert.Equal(broken, new SimulatedCoil(TestBench.ExampleCoil).Drive(volts)?.Kind);
}
