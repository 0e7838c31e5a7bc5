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

    /// <summary>The attenuators' setting while it is held; null while it follows the amplitude.</summary>
    public int? HeldRange { get; set; }

    public bool AutoRange => HeldRange is null;

    public string Polarity { get; set; } = "NORM";

    public string SyncMode { get; set; } = "NORM";

    public string SyncPolarity { get; set; } = "NORM";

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

    /// <summary>
    /// With the attenuators held, the least amplitude may be out of reach (33500 User's Guide, p. 93). The guide gives no figure:
    /// this is a hundredth of the largest amplitude of the range.
    /// </summary>
    public double LeastAmplitudeVolts =>
        HeldRange is { } range ? Math.Max(MinAmplitudeVolts, 2 * Math.Pow(10, (range + 1) / 2.0) / 100) : MinAmplitudeVolts;

    /// <summary>The attenuators' setting for a swing, taken to change every 10 dB.</summary>
    public static int RangeFor(double swingVolts) => (int)Math.Floor(2 * Math.Log10(Math.Max(1e-3, swingVolts)));

    public void SetLevels(double lowVolts, double highVolts) =>
        (AmplitudeVolts, OffsetVolts) = (highVolts - lowVolts, (highVolts + lowVolts) / 2);
}
