using Bridge.Lab.Common;

namespace Bridge.Lab.Tuning;

/// <summary>Whether the images call for an eddy time constant that the model lacks.</summary>
/// <param name="TimeUs">The one that helps most.</param>
/// <param name="ChiSquaredGain">How much it lowers χ².</param>
internal sealed record SecondEddyTest(double TimeUs, double ChiSquaredGain)
{
    /// <summary>Four standard deviations, for two more unknowns.</summary>
    private const double Significant = 20;

    public bool IsSignificant => ChiSquaredGain > Significant;

    public string Finding => IsSignificant
        ? $"The model does not fit: a second eddy time constant, of about {Readable.Number(TimeUs, 1)} µs, would lower χ² by {Gain}."
            + " The fitted figures suit this ramp, but may not suit others. Measure the field's step response."
        : $"A second eddy time constant would lower χ² by {Gain}, where {Significant} would be proof of one. That does not rule it out:"
            + " the fitted lag and eddy current can stand in for it, so they describe this ramp and need not be the coil's own.";

    private string Gain => Readable.Number(ChiSquaredGain, 2);
}
