using Bridge.Simulator.Signals;
using Bridge.Waveforms;

namespace Bridge.Simulator.Response;

/// <summary>One output from the trigger on.</summary>
/// <param name="StartUs">When the instrument began its table; null if it did not.</param>
/// <param name="Before">The state of what it drives, at the trigger.</param>
/// <param name="Steps">Its levels, timed from the trigger. The last one holds.</param>
/// <param name="DelayUs">How much later they take effect.</param>
internal sealed record OutputRecord(double? StartUs, IResponse Before, LevelChange[] Steps, double DelayUs)
{
    public IEnumerable<double> EdgesUs => Steps.Select(step => (step.TimeNs / 1e3) + DelayUs);

    /// <summary>The output's level at a time after the trigger.</summary>
    public double LevelAt(double timeUs) => Array.FindLast(Steps, step => step.TimeNs <= Math.Max(0, timeUs) * 1e3).Level;

    /// <summary>What the atoms feel at each of some rising times. At the very time of a step, the value before it.</summary>
    public double[] Delivered(IReadOnlyList<double> timesUs)
    {
        IResponse response = Before.Copy();
        double[] edgesUs = [.. EdgesUs];
        var values = new double[timesUs.Count];
        (int next, double nowUs) = (0, 0);
        for (int row = 0; row < values.Length; row++)
        {
            for (; next < Steps.Length && edgesUs[next] < timesUs[row]; next++)
            {
                response.Advance(edgesUs[next] - nowUs);
                response.Drive(Steps[next].Level);
                nowUs = edgesUs[next];
            }

            response.Advance(timesUs[row] - nowUs);
            (nowUs, values[row]) = (timesUs[row], response.Value);
        }

        return values;
    }
}

/// <summary>What the two outputs did after one edge on the trigger line.</summary>
internal sealed record ShotRecord(int Number, long TriggerNs, BenchHardware Hardware, OutputRecord Coil, OutputRecord Lattice)
{
    private const double JumpUs = 1e-4;
    private const double RowUs = 0.5;
    private const int MostSmoothRows = 20_000;

    /// <summary>When the lattice went dark in one step from at least a quarter of its peak, and stayed so; null if it did not.</summary>
    public double? ReleaseUs
    {
        get
        {
            double[] depths = [.. Lattice.Steps.Select(step => Hardware.Lattice.DepthEr(step.Level))];
            double peak = depths.Max();
            int last = Array.FindLastIndex(depths, depth => depth > 0.01 * peak);
            return last >= 0 && last < depths.Length - 1 && depths[last] >= peak / 4 ? Lattice.EdgesUs.ElementAt(last + 1) : null;
        }
    }

    /// <summary>What the atoms felt, on the scales of an experiment. Its first row is what they were held in before.</summary>
    public Waveform ToWaveform(double untilUs, double trapHz, double depthEr)
    {
        double rowUs = Math.Max(RowUs, untilUs / MostSmoothRows);
        IEnumerable<double> smooth = Enumerable.Range(0, (int)Math.Ceiling(untilUs / rowUs)).Select(row => row * rowUs);
        IEnumerable<double> jumps = Lattice.EdgesUs.SelectMany(edge => (double[])[edge, edge + JumpUs]);
        List<double> timesUs = [];
        foreach (double timeUs in smooth.Concat(jumps).Concat(Coil.EdgesUs).Where(time => time < untilUs - (JumpUs / 2)).Order())
        {
            if (timesUs.Count == 0 || timeUs - timesUs[^1] > JumpUs / 2)
            {
                timesUs.Add(timeUs);
            }
        }

        timesUs.Add(untilUs);
        double trapPerAmp = Math.Pow(Hardware.Coil.TrapHz / trapHz, 2) / Hardware.Coil.ReferenceAmps;
        double[] trap = [.. Coil.Delivered(timesUs).Select(amps => amps * trapPerAmp)];
        double[] lattice = [.. Lattice.Delivered(timesUs).Select(depth => depth / depthEr)];
        return new Waveform([.. timesUs], trap, lattice) { TrapHz = trapHz, DepthEr = depthEr };
    }
}
