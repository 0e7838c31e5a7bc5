using Bridge.Apparatus.Coil;
using Bridge.Apparatus.Instruments;
using Bridge.Apparatus.Planning;
using Bridge.Waveforms;

namespace Bridge.Apparatus.Actuators;

/// <summary>Runs a plan's tables forward through the apparatus model.</summary>
internal static class PlayedWaveform
{
    private const int RowsPerSample = 2;

    public static Waveform Of(ShotPlan plan)
    {
        var (coil, lattice, asked) = (plan.Apparatus.Coil, plan.Apparatus.Lattice, plan.Waveform);
        if (plan is not { Coil: { } coilTable, Lattice: { } latticeTable, Waveform: { TrapHz: { } trapHz, DepthEr: { } depthEr } })
        {
            throw new InvalidOperationException("This plan was refused before its tables were made.");
        }

        double stepUs = Math.Min(coil.SampleUs, lattice.SampleUs) / RowsPerSample;
        int steps = (int)new SampleClock(stepUs, 0).SamplesFor(asked.DurationUs);
        double[] timeUs = [.. Enumerable.Range(0, steps + 1).Select(row => row == steps ? asked.DurationUs : row * stepUs)];
        double[] amps = Follow(coilTable, coil, level => level * coil.AmpsPerVolt, steps, stepUs);
        double[] depths = Follow(latticeTable, lattice, lattice.Curve.DepthEr, steps, stepUs);
        var eddies = new EddyCurrents(coil, stepUs, amps[0]);
        double[] trap = Array.ConvertAll(amps, value => eddies.StepToCurrent(value) / coil.AmpsAt(trapHz));

        // The rows lie on the clock, but for the last, which is at T.
        trap[^1] = double.Lerp(trap[^2], trap[^1], (timeUs[^1] - timeUs[^2]) / stepUs);
        return new Waveform(timeUs, trap, Array.ConvertAll(depths, depth => depthEr > 0 ? depth / depthEr : 0))
        {
            TrapHz = trapHz,
            DepthEr = depthEr,
        };
    }

    private static double[] Follow(Table table, DeviceSettings device, Func<double, double> convert, int steps, double stepUs)
    {
        double[] commands = new double[steps];
        var (index, endSample) = (0, (long)table.Steps[0].Samples);
        for (int step = 0; step < steps; step++)
        {
            double sample = (((step + 0.5) * stepUs) - device.DelayUs) / device.SampleUs;
            while (sample >= endSample && index + 1 < table.Steps.Count)
            {
                endSample += table.Steps[++index].Samples;
            }

            commands[step] = convert(table.LevelOf(table.Steps[index].Code));
        }

        // With no lag, a row on the edge of a stair takes the middle of it.
        double[] rows = new double[steps + 1];
        double decay = Math.Exp(-stepUs / device.LagUs);
        rows[0] = convert(table.FirstLevel);
        for (int step = 0; step < steps; step++)
        {
            rows[step + 1] = device.LagUs > 0
                ? commands[step] + ((rows[step] - commands[step]) * decay)
                : (commands[step] + commands[Math.Min(step + 1, steps - 1)]) / 2;
        }

        return rows;
    }
}
