using Bridge.Waveforms;

namespace Bridge.Lab;

/// <summary>What the user says of a step's trace.</summary>
public sealed class CoilTraceOptions
{
    /// <summary>What the file does not say of itself.</summary>
    public TableOptions Table { get; init; } = new();

    /// <summary>The probe's column, by heading or number.</summary>
    public string? Signal { get; init; }

    /// <summary>The probe sees the current, and so no eddy currents.</summary>
    public bool IsCurrent { get; init; }

    /// <summary>The size of the generator's step.</summary>
    public double? StepVolts { get; init; }

    /// <summary>Steady amperes for each unit of the signal, as the file writes it.</summary>
    public double? AmpsPerUnit { get; init; }

    /// <summary>Leaves out what comes before this time.</summary>
    public double? FromUs { get; init; }

    /// <summary>Leaves out what comes after this time.</summary>
    public double? ToUs { get; init; }

    internal void Check()
    {
        Bounds.Positive.Require(StepVolts, nameof(StepVolts));
        Bounds.Positive.Require(AmpsPerUnit, nameof(AmpsPerUnit));
        Bounds.Any.Require(FromUs, nameof(FromUs));
        Bounds.Any.Require(ToUs, nameof(ToUs));
    }
}
