namespace Bridge.Apparatus.Coil;

/// <summary>The eddy currents of a <see cref="CoilResponse"/>, step by step: from current to field, or back.</summary>
/// <remarks>
/// Let the current go linearly from I₀ to I₁ over a step h. With d = exp(−h/T) and its mean over the step, m = (1 − d) T/h,
/// T L′ = I − L has the exact solution
/// <code>L₁ = L₀ + (1 − m)(I₁ − L₀) + (m − d)(I₀ − L₀)</code>
/// The field B₁ = I₁ + Σ a (L₁ − I₁) is then linear in I₁, with the slope 1 − Σ a m, which gives the inverse.
/// Both are written as differences, so that a steady current stays exactly as it is.
/// </remarks>
internal sealed class EddyCurrents
{
    private readonly ModeStep[] _modes;
    private readonly double[] _filtered;
    private readonly double _fieldPerNewAmp;
    private double _amps;

    public EddyCurrents(CoilResponse response, double stepUs, double restAmps)
    {
        _modes = Array.ConvertAll(response.Eddies, eddy =>
        {
            double decay = Math.Exp(-stepUs / eddy.TimeUs);
            double meanDecay = (1 - decay) * eddy.TimeUs / stepUs;
            return new ModeStep(eddy.Fraction, OfNew: 1 - meanDecay, OfOld: meanDecay - decay);
        });
        _filtered = Array.ConvertAll(_modes, _ => restAmps);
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

    private readonly record struct ModeStep(double Fraction, double OfNew, double OfOld);
}
