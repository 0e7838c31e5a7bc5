using System.Globalization;
using static System.FormattableString;

namespace Bridge.Simulator.Instruments.MoglabsXrf;

// The TABLE commands of simple table mode.
internal sealed partial class XrfEmulator
{
    private PendingUpload? _upload;

    private string Table(XrfFields fields)
    {
        string command = fields.Word();
        if (command == "TRIGSYNC")
        {
            return Option(fields, command, _triggerSync, on => _triggerSync = on) + End;
        }

        (XrfChannel channel, string name) = ReadChannel(fields);
        if (command == "STATUS")
        {
            return TableStatus(channel);
        }

        RequireMode(channel, "TSB");
        return command == "DUMP" ? XrfBinaryTable.Dump(channel.Entries.AsSpan(0, channel.Count)) : command switch
        {
            "CLEAR" => Clear(channel, name),
            "APPEND" => Write(channel, RequireSize(channel.Count + 1), ReadEntry(channel, fields), append: true),
            "ENTRY" => Entry(channel, fields),
            "HEXENTRY" => Hex(channel.Entries[ReadIndex(fields) - 1]),
            "ENTRIES" or "LENGTH" => Length(channel, fields),
            "RAMP" => Ramp(channel, name, fields),
            "UPLOAD" => BeginUpload(channel, fields),
            "ARM" => Arm(channel, name),
            "START" => SoftwareStart(channel, name),
            "STOP" => Stop(channel, name),
            "REARM" => Option(fields, $"{name} {command}", channel.Rearm, on => channel.Rearm = on),
            "RESTART" => Option(fields, $"{name} {command}", channel.Restart, on => SetRestart(channel, on)),
            "NORESET" => Option(fields, $"{name} {command}", channel.NoReset, on => channel.NoReset = on),
            _ => throw new RejectionException($"Unknown command \"{command}\""),
        } + End;
    }

    // Manual, p. 105.
    private static void SetRestart(XrfChannel channel, bool on)
    {
        channel.Restart = on;
        channel.Rearm |= on;
    }

    private static int ReadIndex(XrfFields fields) =>
        fields.Integer() is var index && index is >= 1 and <= XrfChannel.MostEntries
            ? index
            : throw new RejectionException($"Bad table entry num, {index}");

    private static int RequireSize(long count) =>
        count <= XrfChannel.MostEntries ? (int)count : throw new RejectionException($"Table too large, max size {XrfChannel.MostEntries}");

    private static string Flags(XrfSetting entry) => entry.SwitchOff ? ", OFF" : "";

    private static string Hex(XrfSetting entry) =>
        $"0x{entry.Frequency:X8}, 0x{entry.Amplitude:X4}, 0x{entry.Phase:X4}, 0x{entry.DurationUs:X8}{Flags(entry)}";

    private static string Plain(XrfSetting entry) =>
        Invariant($"{XrfFields.Megahertz(entry.Frequency):0.000}, {XrfFields.Dbm(entry.Amplitude):0.000}, ")
        + Invariant($"{entry.Phase * 360.0 / 65536:0.00}, {entry.DurationUs}{Flags(entry)}");

    private XrfSetting ReadEntry(XrfChannel channel, XrfFields fields)
    {
        var entry = new XrfSetting(fields.Frequency(), WithinLimit(channel, fields.Power()), fields.Phase(), fields.DurationUs());
        while (fields.HasMore)
        {
            entry = fields.Word() == "OFF" ? entry with { SwitchOff = true } : throw fields.Unparsable();
        }

        return entry;
    }

    // The tests of firmware 1.12.2, in its order. Its first answer has no line end, and a table that ran to its end is READY.
    private string TableStatus(XrfChannel channel) => channel switch
    {
        _ when FpgaDisabled => "FPGA DISABLED",
        _ when channel.IsRunning(NowNs) => "RUNNING" + End,
        { Stopped: true } => "STOPPED" + End,
        { Armed: true } => "ARMED" + End,
        _ => "READY" + End,
    };

    private void BeginEdit(XrfChannel channel)
    {
        if (channel.IsRunning(NowNs))
        {
            throw new RejectionException("Cannot edit table while executing");
        }

        channel.Armed = false;
        channel.Stopped = true;
    }

    private string Clear(XrfChannel channel, string name)
    {
        BeginEdit(channel);
        Array.Clear(channel.Entries);
        channel.Count = 0;
        return $"OK: {name} table cleared";
    }

    private string Entry(XrfChannel channel, XrfFields fields)
    {
        int index = ReadIndex(fields);
        return fields.HasMore ? Write(channel, index, ReadEntry(channel, fields), append: false) : Plain(channel.Entries[index - 1]);
    }

    private string Write(XrfChannel channel, int index, XrfSetting entry, bool append)
    {
        BeginEdit(channel);
        channel.Entries[index - 1] = entry;
        channel.Count = append ? index : channel.Count;
        return $"OK: Table entry now {Plain(entry)}";
    }

    private string Length(XrfChannel channel, XrfFields fields)
    {
        if (!fields.HasMore)
        {
            return channel.Count.ToString(CultureInfo.InvariantCulture);
        }

        int count = fields.Integer() is >= 0 and int asked ? RequireSize(asked) : throw fields.Unparsable();
        BeginEdit(channel);
        return $"OK: Table now has {channel.Count = count} entries";
    }

    private string Ramp(XrfChannel channel, string name, XrfFields fields)
    {
        int from = fields.Word() == "AMPL" ? WithinLimit(channel, fields.Power()) : throw fields.Unparsable();
        int to = WithinLimit(channel, fields.Power());
        int durationUs = fields.DurationUs();
        int count = fields.Integer() is >= 1 and int asked ? asked : throw fields.Unparsable();
        RequireSize((long)channel.Count + count);
        XrfSetting last = channel.Count > 0 ? channel.Entries[channel.Count - 1] : throw new RejectionException("Table is empty");
        for (int step = 1; step <= count; step++)
        {
            int amplitude = (int)Math.Round(double.Lerp(from, to, (double)step / count));
            Write(channel, channel.Count + 1, last with { Amplitude = amplitude, DurationUs = durationUs }, append: true);
        }

        return $"OK: Appended {count} entries to table {name[^1]}";
    }

    private string BeginUpload(XrfChannel channel, XrfFields fields)
    {
        int bytes = fields.Integer() is > 0 and int asked && asked % XrfBinaryTable.EntryBytes == 0 ? asked : throw fields.Unparsable();
        RequireSize((bytes / XrfBinaryTable.EntryBytes) - 1);
        BeginEdit(channel);
        _upload = new PendingUpload(channel, bytes);
        return "OK";
    }

    private string FinishUpload(string data)
    {
        XrfChannel channel = _upload!.Channel;
        _upload = null;
        XrfSetting[] entries = XrfBinaryTable.Parse(data);
        entries.CopyTo(channel.Entries, 0);
        return $"OK: Table now has {channel.Count = entries.Length} entries{End}";
    }

    /// <summary>Arming switches RF and amplifier on. Until the trigger, the RF stays at the level that it had.</summary>
    private string Arm(XrfChannel channel, string name)
    {
        if (channel.IsRunning(NowNs))
        {
            throw new RejectionException("Table already running");
        }

        if (channel.Count == 0)
        {
            throw new RejectionException($"{name} table has no entries");
        }

        foreach (XrfSetting entry in channel.Entries.AsSpan(0, channel.Count))
        {
            XrfFields.CheckDuration(entry.DurationUs);
        }

        (channel.Armed, channel.SignalOn) = (true, true);
        channel.Stopped = false;
        channel.WarmNs ??= HasAmplifiers ? NowNs + XrfChannel.WarmUpNs : null;
        Draw(NowNs);
        return $"OK: {name} table armed";
    }

    private string SoftwareStart(XrfChannel channel, string name)
    {
        if (!channel.Armed || channel.IsRunning(NowNs))
        {
            Arm(channel, name);
        }

        Start(channel, NowNs, onTriggerLine: false);
        return $"OK: Table started, {name}";
    }

    private string Stop(XrfChannel channel, string name)
    {
        bool wasActive = channel.Armed || channel.IsRunning(NowNs);
        channel.Armed = false;
        channel.Stopped |= wasActive;
        channel.Hold(channel.EntryAt(NowNs));
        Draw(NowNs);
        return wasActive ? $"OK: Table halted {name}" : $"OK: Table not running on {name}";
    }

    private sealed record PendingUpload(XrfChannel Channel, int Bytes);
}
