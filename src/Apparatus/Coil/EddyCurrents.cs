namespace Bridge.Apparatus.Coil;

/// <summary>
/// The field of the coil and its eddy currents, in amps, step by step: B = (1 − a) I + a · lowpass(I).
/// Exact for a current that is linear within each step.
/// </summary>
internal sealed class EddyCurrents
{
    private readonly (double Fraction, double OfNew, double OfOld)[] _modes;
    private readonly double[] _filtered;
    private readonly double _fieldPerNewAmp;
    private double _amps;

    public EddyCurrents(CoilSettings coil, double stepUs, double restAmps)
    {
        (double Fraction, double Us)[] modes = [(coil.EddyFraction, coil.EddyUs), (coil.Eddy2Fraction, coil.Eddy2Us)];
        _modes = [.. modes.Where(mode => mode.Fraction > 0).Select(mode =>
        {
            double decay = Math.Exp(-stepUs / mode.Us), meanDecay = (1 - decay) * mode.Us / stepUs;
            return (mode.Fraction, 1 - meanDecay, meanDecay - decay);
        })];
        _filtered = [.. _modes.Select(_ => restAmps)];
        _fieldPerNewAmp = 1 - _modes.Sum(mode => mode.Fraction * (1 - mode.OfNew));
        _amps = restAmps;
    }

    /// <summary>Takes a step that ends at the given current, and returns the field there.</summary>
    public double StepToCurrent(double amps)
    {
        double field = FieldAfter(amps);
        for (int index = 0; index < _modes.Length; index++)
        {
            _filtered[index] = FilteredAfter(index, amps);
        }

        _amps = amps;
        return field;
    }

    /// <summary>Takes a step that ends at the given field, and returns the current that does it.</summary>
    public double StepToField(double fieldAmps)
    {
        StepToCurrent(_amps + ((fieldAmps - FieldAfter(_amps)) / _fieldPerNewAmp));
        return _amps;
    }

    // Both are written as differences, so that a steady current stays exactly as it is.
    private double FilteredAfter(int index, double amps) =>
        _filtered[index] + (_modes[index].OfNew * (amps - _filtered[index])) + (_modes[index].OfOld * (_amps - _filtered[index]));

    private double FieldAfter(double amps)
    {
        double field = amps;
        for (int index = 0; index < _modes.Length; index++)
        {
            field += _modes[index].Fraction * (FilteredAfter(index, amps) - amps);
        }

        return field;
    }
}
