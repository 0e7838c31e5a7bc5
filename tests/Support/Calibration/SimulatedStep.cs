using Bridge.Apparatus;
using Bridge.Apparatus.Coil;
using Bridge.Lab;
using Bridge.Lab.Calibration;
using Bridge.Lab.Simulated;
using Bridge.Simulator.Response;
using Bridge.Waveforms.Tables;
using MathNet.Numerics.Distributions;

namespace Bridge.Testing;

/// <summary>A scope's trace of the simulator's coil, whose command steps up at time 0, a tenth of the way in.</summary>
internal sealed record SimulatedStep(CoilActuator Coil, int Points = 10_000, double SpanUs = 4000, double Volts = 0.5, double Noise = 0.01)
{
    public static ApparatusSettings Example { get; } = ApparatusFile.Load(Repository.Example("apparatus.toml"));

    public double[] TrueFigures => [Coil.AmpsPerVolt, Coil.LagUs, Coil.EddyFraction, Coil.EddyUs];

    public (double[] TimeUs, double[] Amps) Record(int seed)
    {
        var response = new SimulatedCoil(Truth.Hardware(Example with { Trap = Coil }).Coil);
        response.Drive(1);
        response.Advance(1e6);
        var random = new Random(seed);
        double stepUs = SpanUs / Points, offset = (Points / 10) + random.NextDouble();
        double[] timeUs = [.. Enumerable.Range(0, Points).Select(index => (index - offset) * stepUs)], amps = new double[Points];
        response.Drive(1 + Volts);
        for (int index = 0; index < Points; index++)
        {
            response.Advance(Math.Clamp(timeUs[index], 0, stepUs));
            amps[index] = response.Value + Normal.Sample(random, 0, Noise * Math.Abs(Volts) * Coil.AmpsPerVolt);
        }

        return (timeUs, amps);
    }

    /// <summary>Fits one noisy trace, starting from the example apparatus.</summary>
    public Findings Calibrate(int seed)
    {
        var (timeUs, amps) = Record(seed);
        return CoilCalibration.Run(Table("time_us", timeUs, "field_A", amps), Example.Coil, new CoilTraceOptions { StepVolts = Volts });
    }

    /// <summary>Two columns as the reader would hand them over, with no file.</summary>
    public static NumberTable Table(string firstHeading, double[] first, string secondHeading, double[] second)
    {
        TableColumn[] columns = [new(1, Heading.Parse(firstHeading), first, null), new(2, Heading.Parse(secondHeading), second, null)];
        return new NumberTable("data", first.Length, columns, "row", row => row + 1);
    }
}
