namespace Bridge.Simulator.Instruments.Scpi;

/// <summary>The settings of one output, at their values after a reset. Voltages are those into a high impedance.</summary>
internal sealed class GeneratorChannel
{
    public const double MaxVolts = 10;
    public const double MinAmplitudeVolts = 0.002;
    private const double SourceOhm = 50;

    public bool OutputOn { get; set; }

    /// <summary>The load that the generator assumes. It changes no voltage, only the numbers that stand for them.</summary>
    public double LoadOhm { get; set; } = 50;

    public double AmplitudeVolts { get; set; } = 0.2;

    public double OffsetVolts { get; set; }

    public bool LimitsOn { get; set; }

    public double LimitHighVolts { get; set; } = MaxVolts;

    public double LimitLowVolts { get; set; } = -MaxVolts;

    public bool AutoRange { get; set; } = true;

    public string Function { get; set; } = "SIN";

    public double FrequencyHz { get; set; } = 1000;

    public double SampleRateHz { get; set; } = 40_000;

    public string Filter { get; set; } = "STEP";

    /// <summary>The name of the selected waveform or sequence; null for the built-in one.</summary>
    public string? Waveform { get; set; }

    public bool BurstOn { get; set; }

    public string BurstMode { get; set; } = "TRIG";

    public int BurstCycles { get; set; } = 1;

    public double BurstPhaseDeg { get; set; }

    public string TriggerSource { get; set; } = "IMM";

    public string TriggerSlope { get; set; } = "POS";

    public double TriggerDelayS { get; set; }

    /// <summary>Real volts per volt of a command.</summary>
    public double Gain => double.IsPositiveInfinity(LoadOhm) ? 1 : (LoadOhm + SourceOhm) / LoadOhm;

    public double HighVolts => OffsetVolts + (AmplitudeVolts / 2);

    public double LowVolts => OffsetVolts - (AmplitudeVolts / 2);

    public double CeilingVolts => LimitsOn ? LimitHighVolts : MaxVolts;

    public double FloorVolts => LimitsOn ? LimitLowVolts : -MaxVolts;

    /// <summary>How far the signal swings to either side of the offset.</summary>
    public double SwingVolts => Function == "DC" ? 0 : AmplitudeVolts / 2;

    public void SetLevels(double lowVolts, double highVolts) =>
        (AmplitudeVolts, OffsetVolts) = (highVolts - lowVolts, (highVolts + lowVolts) / 2);
}
