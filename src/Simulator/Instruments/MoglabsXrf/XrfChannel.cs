using Bridge.Simulator.Signals;

namespace Bridge.Simulator.Instruments.MoglabsXrf;

/// <summary>One table entry, or the static setting.</summary>
internal readonly record struct XrfSetting(uint Frequency, int Amplitude, int Phase = 0, int DurationUs = 0, bool SwitchOff = false);

/// <summary>One channel, as it is after power-on.</summary>
internal sealed class XrfChannel
{
    public const int MostEntries = 8191;
    public const long WarmUpNs = 2_000_000_000;
    private const long BlankNs = 2000;
    private const int RepeatsDrawn = 3;

    // What the synthesiser was told to put out, and from when. The RF switch and the amplifier come after it.
    private List<(long TimeNs, XrfSetting Entry)> _program = [(long.MinValue, new XrfSetting(0x19999999, 0))];
    private long _runEndNs = long.MinValue;

    public string Mode { get; set; } = "NSB";

    public bool SignalOn { get; set; }

    /// <summary>When the amplifier is, or will be, warm. Null while it is off.</summary>
    public long? WarmNs { get; set; }

    /// <summary>The word of +30 dBm.</summary>
    public int Limit { get; set; } = 8173;

    public XrfSetting[] Entries { get; set; } = new XrfSetting[MostEntries];

    public int Count { get; set; }

    public bool Armed { get; set; }

    /// <summary>The table was stopped or edited, and has not been armed since.</summary>
    public bool Stopped { get; set; }

    public bool Rearm { get; set; }

    public bool Restart { get; set; }

    public bool NoReset { get; set; }

    public bool Debounce { get; set; }

    public bool IsRunning(long timeNs) => timeNs < _runEndNs;

    public XrfSetting EntryAt(long timeNs) => _program[IndexAt(timeNs)].Entry;

    public void Hold(XrfSetting entry) => (_program, _runEndNs) = ([(long.MinValue, entry)], long.MinValue);

    /// <summary>Starts the table, and gives the time at which its first pass ends.</summary>
    public long Start(long timeNs)
    {
        XrfSetting before = EntryAt(timeNs);
        Hold(before);
        long endNs = 0;
        for (int pass = 0; pass < (Restart ? RepeatsDrawn : 1); pass++)
        {
            if (!NoReset)
            {
                _program.Add((timeNs, before with { Amplitude = 0 }));
                timeNs += BlankNs;
            }

            foreach (XrfSetting entry in Entries.AsSpan(0, Count))
            {
                _program.Add((timeNs, entry));
                timeNs += entry.DurationUs * 1000L;
            }

            endNs = pass == 0 ? timeNs : endNs;
        }

        _runEndNs = Restart ? long.MaxValue : endNs;
        Armed = Rearm || Restart;
        return endNs;
    }

    /// <summary>Draws the amplitude that reaches the AOM, from the given time on.</summary>
    public void Draw(Trace trace, long fromNs, double carrierMhz, bool amplified)
    {
        trace.CutAt(fromNs);
        if (!SignalOn || (amplified ? WarmNs : fromNs) is not { } warmNs)
        {
            trace.Add(fromNs, 0);
            return;
        }

        if (warmNs > fromNs)
        {
            trace.Add(fromNs, 0);
            fromNs = warmNs;
        }

        foreach ((long timeNs, XrfSetting entry) in _program.Skip(IndexAt(fromNs)))
        {
            bool lit = !entry.SwitchOff && Aom.IsAligned(XrfFields.Megahertz(entry.Frequency), carrierMhz);
            trace.Add(Math.Max(fromNs, timeNs), lit ? Math.Min(entry.Amplitude, Limit) : 0);
        }
    }

    private int IndexAt(long timeNs) => _program.FindLastIndex(step => step.TimeNs <= timeNs);
}
