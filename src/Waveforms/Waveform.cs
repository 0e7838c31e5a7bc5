using static System.FormattableString;

namespace Bridge.Waveforms;

/// <summary>What the atoms should see: trap strength and lattice depth, linear between rows. The last row holds.</summary>
public sealed class Waveform
{
    private readonly double[] _timeUs;
    private readonly double[] _trap;
    private readonly double[] _lattice;

    /// <summary>Copies the three columns.</summary>
    /// <param name="timeUs">Times in microseconds, rising from 0.</param>
    /// <param name="trap">K/K0 at each time.</param>
    /// <param name="lattice">S at each time.</param>
    /// <exception cref="InputException">A value is not finite, or time does not rise from 0.</exception>
    public Waveform(ReadOnlySpan<double> timeUs, ReadOnlySpan<double> trap, ReadOnlySpan<double> lattice)
        : this((timeUs.ToArray(), trap.ToArray(), lattice.ToArray())) => Validate(timeUs, trap, lattice);

    private Waveform((double[] TimeUs, double[] Trap, double[] Lattice) columns) => (_timeUs, _trap, _lattice) = columns;

    /// <summary>The time of each row, in microseconds.</summary>
    public ReadOnlySpan<double> TimeUs => _timeUs;

    /// <summary>The trap strength K/K0 of each row.</summary>
    public ReadOnlySpan<double> Trap => _trap;

    /// <summary>The relative lattice depth S of each row.</summary>
    public ReadOnlySpan<double> Lattice => _lattice;

    /// <summary>The time of the last row, in microseconds.</summary>
    public double DurationUs => _timeUs[^1];

    /// <summary>The trap frequency at K/K0 = 1, where known.</summary>
    public double? TrapHz { get; init; }

    /// <summary>The lattice depth at S = 1 in recoil energies, where known.</summary>
    public double? DepthEr { get; init; }

    /// <summary>K/K0 at any time.</summary>
    /// <param name="timeUs">The time in microseconds. Outside the waveform its nearest row holds.</param>
    public double TrapAt(double timeUs) => Interpolate(_trap, timeUs);

    /// <summary>S at any time.</summary>
    /// <param name="timeUs">The time in microseconds. Outside the waveform its nearest row holds.</param>
    public double LatticeAt(double timeUs) => Interpolate(_lattice, timeUs);

    /// <summary>Takes the arrays over without a copy.</summary>
    internal static Waveform Adopt(double[] timeUs, double[] trap, double[] lattice)
    {
        Validate(timeUs, trap, lattice);
        return new Waveform((timeUs, trap, lattice));
    }

    /// <summary>The same rows with other scales.</summary>
    internal Waveform WithScale(double? trapHz, double? depthEr) => new((_timeUs, _trap, _lattice)) { TrapHz = trapHz, DepthEr = depthEr };

    private double Interpolate(double[] column, double timeUs)
    {
        int index = Array.BinarySearch(_timeUs, Math.Clamp(timeUs, 0, DurationUs));
        if (index >= 0)
        {
            return column[index];
        }

        int after = ~index;
        double fraction = (timeUs - _timeUs[after - 1]) / (_timeUs[after] - _timeUs[after - 1]);
        return column[after - 1] + (fraction * (column[after] - column[after - 1]));
    }

    private static void Validate(ReadOnlySpan<double> timeUs, ReadOnlySpan<double> trap, ReadOnlySpan<double> lattice)
    {
        if (timeUs.Length < 2 || trap.Length != timeUs.Length || lattice.Length != timeUs.Length)
        {
            throw new InputException(
                $"The waveform has {timeUs.Length} times, {trap.Length} trap values and {lattice.Length} lattice values. "
                + "Give as many of each, and at least two.");
        }

        for (int row = 0; row < timeUs.Length; row++)
        {
            if (!double.IsFinite(timeUs[row]) || !double.IsFinite(trap[row]) || !double.IsFinite(lattice[row]))
            {
                throw new InputException($"Row {row + 1} of the waveform holds NaN or infinity. Replace it with a finite number.");
            }

            if (row == 0 ? timeUs[0] != 0 : timeUs[row] <= timeUs[row - 1])
            {
                throw new InputException(
                    Invariant($"Row {row + 1} of the waveform is at {timeUs[row]} µs. Time must start at 0 and rise with every row."));
            }
        }
    }
}
