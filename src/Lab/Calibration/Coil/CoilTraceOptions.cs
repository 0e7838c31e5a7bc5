using Bridge.Waveforms;

namespace Bridge.Lab.Calibration;

/// <summary>What the user says of a step's trace.</summary>
internal sealed record CoilTraceOptions
{
    public TableOptions Table { get; init; } = new();

    /// <summary>The probe's column, by heading or number.</summary>
    public string? Signal { get; init; }

    /// <summary>The probe sees the current, and so no eddy currents.</summary>
    public bool IsCurrent { get; init; }

    /// <summary>The size of the generator's step.</summary>
    public double? StepVolts { get; init; }

    /// <summary>Steady amperes for each unit of the signal, as the file writes it.</summary>
    public double? AmpsPerUnit { get; init; }

    public double? FromUs { get; init; }

    public double? ToUs { get; init; }
}
