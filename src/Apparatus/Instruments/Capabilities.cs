namespace Bridge.Apparatus.Instruments;

/// <summary>What a model of instrument can do. Known without connecting to it.</summary>
internal sealed record Capabilities
{
    /// <summary>What an apparatus file calls the model, as its <c>driver</c>.</summary>
    public required string Name { get; init; }

    public required OutputKind Output { get; init; }

    /// <summary>The largest code. A generator's run from minus this, scaled to each table; RF amplitude words run from 0.</summary>
    public required int MaxCode { get; init; }

    /// <summary>For a generator, the largest voltage of either sign into a high impedance.</summary>
    public double MaxVolts { get; init; }

    /// <summary>For a generator, the smallest peak-to-peak voltage that its codes can be scaled to.</summary>
    public double MinSpanVolts { get; init; }

    /// <summary>For an RF source, the carriers that it can make.</summary>
    public (double Min, double Max) CarrierMhz { get; init; }

    public required int Channels { get; init; }

    /// <summary>The size of the memory: see <see cref="EntriesFor"/>.</summary>
    public required int MaxEntries { get; init; }

    /// <summary>The longest that one entry can last; null where every sample takes an entry.</summary>
    public long? MaxEntryNs { get; init; }

    public required long MinSampleNs { get; init; }

    /// <summary>The sample time must be a whole number of these.</summary>
    public required long TickNs { get; init; }

    public required IReadOnlyList<TriggerEdge> TriggerEdges { get; init; }

    /// <summary>Whether a software trigger also sends an edge that can start another instrument.</summary>
    public bool HasTriggerOutput { get; init; }

    /// <summary>False where nothing shows that an external edge came: it stays armed, and plays on every edge, until disarmed.</summary>
    public bool ReportsExternalTrigger { get; init; }

    /// <summary>False where the output falls back to the first level, so that a table must end where it began.</summary>
    public bool HoldsLastLevel { get; init; }

    /// <summary>False where the output is switched off, to level 0, while a new table is loaded.</summary>
    public bool HoldsLevelDuringUpload { get; init; }

    public TimeSpan WarmUp { get; init; }

    public bool HasSerialPort { get; init; }

    /// <summary>The sizes of memory, smallest first, of an instrument that spreads each table over the first that holds it.</summary>
    public IReadOnlyList<int> SpreadSizes { get; init; } = [];

    public int MinCode => Output == OutputKind.Volts ? -MaxCode : 0;

    public double MinLevel => Output == OutputKind.Volts ? -MaxVolts : 0;

    public double MaxLevel => Output == OutputKind.Volts ? MaxVolts : MaxCode;

    /// <summary>How far spreading a table can move two of its edges against each other, in samples: one point of the memory.</summary>
    public double EdgeShift(long samples) =>
        SpreadSizes.Count == 0 ? 0 : (double)samples / SpreadSizes.FirstOrDefault(size => size >= samples, SpreadSizes[^1]);

    /// <summary>How much of the memory a table takes.</summary>
    public long EntriesFor(Table table)
    {
        if (MaxEntryNs is not { } longestNs)
        {
            return table.SampleCount;
        }

        long samplesPerEntry = Math.Max(1, longestNs / table.SampleNs);
        return table.Steps.Sum(step => (step.Samples + samplesPerEntry - 1) / samplesPerEntry);
    }
}

/// <summary>The unit of an instrument's levels.</summary>
internal enum OutputKind
{
    /// <summary>Volts into a high impedance.</summary>
    Volts,

    /// <summary>The amplitude word of an RF carrier.</summary>
    RfAmplitude,
}
