using Bridge.Simulator.Signals;
using static System.FormattableString;

namespace Bridge.Simulator.Instruments.MoglabsXrf;

/// <summary>A MOGLabs XRF421, or an XRF021 without amplifiers. One channel feeds the AOM, and has its trigger pin on the line.</summary>
internal sealed partial class XrfEmulator(Rack rack, int wiredChannel = 1, double carrierMhz = 80) : Emulator(rack)
{
    private const string End = "\r\n";

    private XrfChannel[] _channels = [new(), new()];
    private bool _triggerSync;

    public override string Model => "MOGLabs XRF";

    /// <summary>False for the model 021.</summary>
    public bool HasAmplifiers { get; set; } = true;

    /// <summary>The state that the firmware reports when its FPGA is not running.</summary>
    public bool FpgaDisabled { get; set; }

    private XrfChannel Wired => _channels[wiredChannel - 1];

    protected override void PowerOn()
    {
        (_channels, _triggerSync, _upload) = ([new(), new()], false, null);
        Draw(NowNs);
    }

    protected override int MessageLength(ReadOnlySpan<char> pending) =>
        _upload is { Bytes: int bytes } ? (pending.Length >= bytes ? bytes : 0)
        : pending.IndexOf(End) is >= 0 and int end ? end + End.Length : 0;

    protected override string Execute(string message)
    {
        try
        {
            return _upload is null || IsAtPanel ? Dispatch(new XrfFields(message)) : FinishUpload(message);
        }
        catch (RejectionException rejection)
        {
            ReportRejection(message, rejection.Message);
            return $"ERR: {rejection.Message}{End}";
        }
    }

    protected override void OnEdge(bool rising, long timeNs)
    {
        // With TRIGSYNC channel 2 listens to channel 1's pin, and no longer to its own.
        if (!rising && Wired.Armed && !Wired.IsRunning(timeNs) && !(_triggerSync && wiredChannel == 2))
        {
            Start(Wired, timeNs, onTriggerLine: true);
        }
    }

    private static string Power(int word) => Invariant($"{XrfFields.Dbm(word):+00.00;-00.00} dBm (0x{word:X4})");

    private static string Frequency(uint word) => Invariant($"{XrfFields.Megahertz(word):000.000000000} MHz (0x{word:X8})");

    private static string OnOff(bool on) => on ? "ON" : "OFF";

    private static void RequireMode(XrfChannel channel, params ReadOnlySpan<string> modes)
    {
        if (!modes.Contains(channel.Mode))
        {
            throw new RejectionException("Command not valid in this mode");
        }
    }

    /// <summary>A setter without its value is a query.</summary>
    private static string Option(XrfFields fields, string name, bool value, Action<bool> set)
    {
        if (!fields.HasMore)
        {
            return OnOff(value);
        }

        value = fields.Switch();
        set(value);
        return $"OK: {name} now {OnOff(value)}";
    }

    private string Dispatch(XrfFields fields)
    {
        string command = fields.Word();
        return command switch
        {
            "TABLE" => Table(fields),
            "INFO" => $"XRF B3011-{(HasAmplifiers ? "421" : "021")}-R7 1.12.2-1.12.2 SIMULATED{End}",
            "VERSION" => "UC: 1.12.2, FPGA: 1.12.2" + End,
            "MODE" or "ON" or "OFF" or "STATUS" or "FREQ" or "POW" or "LIMIT" or "LIM" or "DEBOUNCE" => ChannelCommand(command, fields) + End,
            _ => throw new RejectionException($"Unknown command \"{command}\""),
        };
    }

    private string ChannelCommand(string command, XrfFields fields)
    {
        (XrfChannel channel, string name) = ReadChannel(fields);
        string reply = command switch
        {
            "MODE" => Mode(channel, name, fields),
            "ON" or "OFF" => Switch(channel, name, command == "ON", fields),
            "STATUS" => $"STATE: {(channel.SignalOn ? 1 : 0) + (channel.WarmNs is null ? 0 : 2)}, "
                + $"SIG: {OnOff(channel.SignalOn)}, POW: {OnOff(channel.WarmNs is not null)}",
            "FREQ" or "POW" => StaticSetting(channel, name, command == "FREQ", fields),
            "DEBOUNCE" => Option(fields, $"{name} debounce", channel.Debounce, on => channel.Debounce = on),
            _ => fields.HasMore ? $"OK: {name} limit now {Power(channel.Limit = fields.Power())}" : Power(channel.Limit),
        };
        Draw(NowNs);
        return reply;
    }

    private (XrfChannel Channel, string Name) ReadChannel(XrfFields fields)
    {
        string number = fields.Word();
        return number is "1" or "2" ? (_channels[number[0] - '1'], $"CH{number}") : throw new RejectionException($"Invalid channel, {number}");
    }

    private string Mode(XrfChannel channel, string name, XrfFields fields)
    {
        bool sets = fields.HasMore;
        if (sets)
        {
            channel.Mode = fields.Word() is ("NSB" or "NSA" or "TSB" or "TPA") and string mode ? mode : throw fields.Unparsable();
            channel.Hold(channel.EntryAt(NowNs));
            (channel.Armed, channel.SignalOn, channel.WarmNs) = (false, false, null);
        }

        string shown = channel.Mode switch { "NSB" => "BASIC", "TSB" => "SIFTABLE", "NSA" => "ADVANCED", _ => "PIFTABLE" };
        return $"{(sets ? $"OK: {name} mode now " : "")}{shown} ({channel.Mode})";
    }

    private string Switch(XrfChannel channel, string name, bool on, XrfFields fields)
    {
        string part = !fields.HasMore ? "ALL"
            : fields.Word() is ("SIG" or "POW" or "ALL") and string named ? named : throw fields.Unparsable();
        if (part == "POW" && !HasAmplifiers)
        {
            // Firmware 1.12.2 says so for ON and OFF alike, and accepts ALL.
            throw new RejectionException("No amplifiers present");
        }

        if (part != "POW")
        {
            channel.SignalOn = on;
        }

        if (part != "SIG" && HasAmplifiers)
        {
            channel.WarmNs = on ? channel.WarmNs ?? NowNs + XrfChannel.WarmUpNs : null;
        }

        return $"OK: {name} output changed";
    }

    private string StaticSetting(XrfChannel channel, string name, bool isFrequency, XrfFields fields)
    {
        RequireMode(channel, "NSB", "TPA");
        XrfSetting entry = channel.EntryAt(NowNs);
        if (!fields.HasMore)
        {
            return isFrequency ? Frequency(entry.Frequency) : Power(entry.Amplitude);
        }

        entry = isFrequency ? entry with { Frequency = fields.Frequency() } : entry with { Amplitude = WithinLimit(channel, fields.Power()) };
        channel.Hold(entry with { SwitchOff = false });
        return isFrequency ? $"OK: {name} freq now {Frequency(entry.Frequency)}" : $"OK: {name} power now {Power(entry.Amplitude)}";
    }

    private int WithinLimit(XrfChannel channel, int word) => word <= channel.Limit
        ? word
        : throw new RejectionException(
            Invariant($"CH{Array.IndexOf(_channels, channel) + 1} power LIMIT is {XrfFields.Dbm(channel.Limit):0.00} dBm"));

    private void Start(XrfChannel channel, long timeNs, bool onTriggerLine)
    {
        bool wasLit = Output.LevelAt(timeNs) > 0;
        long endNs = channel.Start(timeNs);
        if (channel != Wired)
        {
            return;
        }

        if (channel.WarmNs > timeNs && channel.Entries.Take(channel.Count).Any(entry => entry.Amplitude > 0) && onTriggerLine)
        {
            Report(
                timeNs, IncidentKind.ColdAmplifier,
                Invariant($"the table started {(channel.WarmNs - timeNs) / 1e9:0.###} s before the amplifier was warm"));
        }

        if (!channel.NoReset && wasLit)
        {
            Report(timeNs, IncidentKind.Dropout, "the start blanked the RF for 2 us, as NORESET is off");
        }

        if (channel.Restart)
        {
            Report(timeNs, IncidentKind.FreeRunning, "the table repeats for ever, as RESTART is on");
        }

        Rack.Announce(new TableRun(this, timeNs, endNs, onTriggerLine));
        Draw(timeNs);
    }

    private void Draw(long fromNs) => Wired.Draw(Output, fromNs, carrierMhz, HasAmplifiers);
}
