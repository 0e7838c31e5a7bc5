using Bridge.Waveforms;

namespace Bridge.Physics.Propagation;

/// <summary>K/K0 and S over one time step, each a straight line. Also holds a cost's derivatives by these four.</summary>
internal record struct Segment(double TrapStart, double TrapEnd, double LatticeStart, double LatticeEnd)
{
    public readonly double TrapAt(double fraction) => TrapStart + (fraction * (TrapEnd - TrapStart));

    public readonly double LatticeAt(double fraction) => LatticeStart + (fraction * (LatticeEnd - LatticeStart));

    /// <summary>
    /// The straight lines nearest to a waveform between two times. They keep its mean and first moment,
    /// which is all that a fourth-order step can feel, so a staircase or a spike between steps is not lost.
    /// </summary>
    /// <remarks>
    /// With f from 0 to 1 across the step, the line nearest to u has the ends 2∫u (2 − 3f) df and 2∫u (3f − 1) df.
    /// So each piece of u is shared between the ends as if it stood at the fraction 3f − 1.
    /// </remarks>
    /// <param name="waveform">The waveform.</param>
    /// <param name="startUs">The start of the step.</param>
    /// <param name="endUs">Its end.</param>
    /// <param name="row">A row at or before the start. It is moved on, ready for the next step.</param>
    public static Segment Fit(Waveform waveform, double startUs, double endUs, ref int row)
    {
        ReadOnlySpan<double> timeUs = waveform.TimeUs;
        ReadOnlySpan<double> trap = waveform.Trap;
        ReadOnlySpan<double> lattice = waveform.Lattice;
        var fit = default(Segment);
        while (true)
        {
            double from = Math.Max(timeUs[row], startUs);
            double to = Math.Min(timeUs[row + 1], endUs);

            // Two Gauss points integrate the product of two lines exactly.
            for (int sign = -1; sign <= 1 && to > from; sign += 2)
            {
                double atUs = ((from + to) / 2) + (sign * (to - from) / Math.Sqrt(12));
                double along = (atUs - timeUs[row]) / (timeUs[row + 1] - timeUs[row]);
                double weight = (to - from) / (endUs - startUs) / 2;
                double fraction = (atUs - startUs) / (endUs - startUs);
                fit.Add(
                    (3 * fraction) - 1,
                    2 * weight * double.Lerp(trap[row], trap[row + 1], along),
                    2 * weight * double.Lerp(lattice[row], lattice[row + 1], along));
            }

            if (timeUs[row + 1] >= endUs || row + 2 == timeUs.Length)
            {
                return fit;
            }

            row++;
        }
    }

    /// <summary>Shares two amounts between the ends, as the chain rule does for values taken at this fraction of the step.</summary>
    public void Add(double fraction, double trap, double lattice)
    {
        TrapStart += (1 - fraction) * trap;
        TrapEnd += fraction * trap;
        LatticeStart += (1 - fraction) * lattice;
        LatticeEnd += fraction * lattice;
    }
}
