namespace Bridge.Apparatus.Instruments;

/// <summary>The instruments that an apparatus file may name. The gateway has a driver for each.</summary>
internal static class InstrumentModels
{
    public static Capabilities Keysight33500 { get; } = new()
    {
        Name = "keysight-33500",
        Output = OutputKind.Volts,
        MaxCode = 32_767,
        MaxVolts = 10,
        MinSpanVolts = 0.002,
        Channels = 2,
        MaxEntries = 1_000_000,
        MinSampleNs = 16,
        TickNs = 1,
        TriggerEdges = [TriggerEdge.Rising, TriggerEdge.Falling],
        HasTriggerOutput = true,
        HoldsLastLevel = true,
    };

    public static Capabilities Agilent33250A { get; } = new()
    {
        Name = "agilent-33250a",
        Output = OutputKind.Volts,
        MaxCode = 2047,
        MaxVolts = 10,
        MinSpanVolts = 0.02,
        Channels = 1,
        MaxEntries = 65_536,
        SpreadSizes = [16_384, 65_536],
        MinSampleNs = 5,
        TickNs = 1,
        TriggerEdges = [TriggerEdge.Rising, TriggerEdge.Falling],
        HasTriggerOutput = true,
        HasSerialPort = true,
    };

    public static Capabilities MoglabsXrf { get; } = new()
    {
        Name = "moglabs-xrf",
        Output = OutputKind.RfAmplitude,
        MaxCode = 0x3FFF,
        CarrierMhz = (20, 400),
        Channels = 2,
        MaxEntries = 8191,
        MaxEntryNs = ((1 << 20) - 1) * 1000L,
        MinSampleNs = 1000,
        TickNs = 1000,
        TriggerEdges = [TriggerEdge.Falling],
        ReportsExternalTrigger = true,
        HoldsLastLevel = true,
        HoldsLevelDuringUpload = true,
        WarmUp = TimeSpan.FromSeconds(2),
        HasSerialPort = true,
    };

    public static Capabilities DdsSweeper { get; } = new()
    {
        Name = "dds-sweeper",
        Output = OutputKind.RfAmplitude,
        MaxCode = 1023,
        CarrierMhz = (1, 200),
        Channels = 1,
        MaxEntries = 5000,
        MaxEntryNs = uint.MaxValue * 8L,

        // The firmware would lengthen a shorter step without a word.
        MinSampleNs = 4000,
        TickNs = 8,
        TriggerEdges = [TriggerEdge.Rising],
        ReportsExternalTrigger = true,
        HoldsLastLevel = true,
        HoldsLevelDuringUpload = true,
        HasSerialPort = true,
    };

    public static IReadOnlyList<Capabilities> All { get; } = [Keysight33500, Agilent33250A, MoglabsXrf, DdsSweeper];

    public static Capabilities? Find(string name) => All.FirstOrDefault(model => model.Name == name);
}
