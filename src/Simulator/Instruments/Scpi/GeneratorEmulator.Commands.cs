using System.Buffers.Binary;
using System.Text;

namespace Bridge.Simulator.Instruments.Scpi;

// The commands that the generators have in common.
internal abstract partial class GeneratorEmulator
{
    private const double Infinity = 9.9e37;

    // Levels that wait in the input queue do not reach the output all at one instant.
    private const long LevelChangeNs = 1_000_000;

    private bool _swapBytes;

    /// <summary>The points after a waveform's name, as fractions of full scale. A null full scale means floats from -1 to 1.</summary>
    protected double[] ReadPoints(ScpiCommand command, int? fullScaleCode, int fullScaleSteps)
    {
        double[] values = command.Block(1) is { } block
            ? Decode(Encoding.Latin1.GetBytes(block), fullScaleCode is null ? sizeof(float) : sizeof(short))
            : [.. Enumerable.Range(1, command.Arguments.Length - 1).Select(command.Number)];
        double scale = fullScaleCode ?? 1;
        return values.All(value => Math.Abs(value) <= scale)
            ? [.. values.Select(value => Math.Round(value / scale * fullScaleSteps) / fullScaleSteps)]
            : throw ScpiErrors.Reject(ScpiErrors.OutOfRange);
    }

    /// <summary>Defines the queries that describe a stored waveform. Its points cannot be read back.</summary>
    protected void DefineAttributes(Func<ScpiCommand, double[]> find)
    {
        Define("[SOURce#]:DATA:ATTRibute:POINts", query: c => Format(find(c).Length));
        Define("[SOURce#]:DATA:ATTRibute:AVERage", query: c => Format(find(c).Average()));
        Define("[SOURce#]:DATA:ATTRibute:PTPeak", query: c => Format(find(c).Max() - find(c).Min()));
        Define("[SOURce#]:DATA:ATTRibute:CFACtor", query: c => Format(CrestFactor(find(c))));
    }

    private static double CrestFactor(double[] points) =>
        points.Max(Math.Abs) is > 0 and double peak ? peak / Math.Sqrt(points.Average(point => point * point)) : 1;

    private double[] Decode(byte[] bytes, int size)
    {
        if (bytes.Length % size != 0)
        {
            throw ScpiErrors.Reject(ScpiErrors.OddBlock);
        }

        var values = new double[bytes.Length / size];
        for (int index = 0; index < values.Length; index++)
        {
            Span<byte> point = bytes.AsSpan(index * size, size);
            if (_swapBytes)
            {
                point.Reverse();
            }

            values[index] = size == sizeof(short) ? BinaryPrimitives.ReadInt16BigEndian(point) : BinaryPrimitives.ReadSingleBigEndian(point);
        }

        return values;
    }

    private void DefineOutput()
    {
        Define("FORMat:BORDer", c => _swapBytes = c.Choice("NORMal", "SWAPped") == "SWAP", _ => _swapBytes ? "SWAP" : "NORM");
        Define("OUTPut#:[STATe]", c => ChannelOf(c).OutputOn = c.Switch(), c => Format(ChannelOf(c).OutputOn));
        Define("OUTPut#:LOAD", SetLoad, c => Format(Math.Min(ChannelOf(c).LoadOhm, Infinity)));
        Define("OUTPut#:POLarity", c => ChannelOf(c).Polarity = c.Choice("NORMal", "INVerted"), c => ChannelOf(c).Polarity);
        Define("OUTPut:SYNC:[STATe]", c => _syncOn = c.Switch(), _ => Format(_syncOn));
        Define("OUTPut:TRIGger:[STATe]", c => _triggerOutOn = c.Switch(), _ => Format(_triggerOutOn));
        Define("OUTPut:TRIGger:SLOPe", c => _triggerOutSlope = c.Choice("POSitive", "NEGative"), _ => _triggerOutSlope);
        Define(
            "[SOURce#]:FUNCtion", c => SetFunction(ChannelOf(c), c.Choice("SINusoid", "DC", "ARBitrary", "USER")),
            c => ChannelOf(c).Function);
        Define("[SOURce#]:FREQuency", c => ChannelOf(c).FrequencyHz = Clamp(c.Number(), 1e-6, 25e6), c => Format(ChannelOf(c).FrequencyHz));
        foreach (string function in (string[])["SINusoid", "DC", "ARBitrary", "USER"])
        {
            Define($"[SOURce#]:APPLy:{function}", c => Apply(c, ScpiHeader.ShortForm(function).ToString()));
        }
    }

    private void DefineLevels()
    {
        Define("[SOURce#]:VOLTage", c => SetAmplitude(ChannelOf(c), c.Number() * ChannelOf(c).Gain), ReadAmplitude);
        DefineVolts("[SOURce#]:VOLTage:OFFSet", ch => ch.OffsetVolts, SetOffset);
        DefineVolts("[SOURce#]:VOLTage:HIGH", ch => ch.HighVolts, SetHigh);
        DefineVolts("[SOURce#]:VOLTage:LOW", ch => ch.LowVolts, SetLow);
        Define("[SOURce#]:VOLTage:UNIT", c => c.Choice("VPP"), _ => "VPP");
        Define("[SOURce#]:VOLTage:RANGe:AUTO", SetAutoRange, c => Format(ChannelOf(c).AutoRange));
    }

    private string ReadAmplitude(ScpiCommand command)
    {
        GeneratorChannel channel = ChannelOf(command);
        bool least = command.Arguments.Length > 0 && command.Choice("MINimum") == "MIN";
        return Format((least ? channel.LeastAmplitudeVolts : channel.AmplitudeVolts) / channel.Gain);
    }

    private void SetAutoRange(ScpiCommand command)
    {
        GeneratorChannel channel = ChannelOf(command);
        channel.HeldRange = command.Switch() ? null : channel.HeldRange ?? GeneratorChannel.RangeFor(channel.AmplitudeVolts / 2);
    }

    /// <summary>Defines a setting whose numbers are scaled by the assumed load.</summary>
    protected void DefineVolts(string pattern, Func<GeneratorChannel, double> get, Action<GeneratorChannel, double> set) =>
        Define(pattern, c => set(ChannelOf(c), c.Number() * ChannelOf(c).Gain), c => Format(get(ChannelOf(c)) / ChannelOf(c).Gain));

    private void DefineBurst()
    {
        Define("*TRG", _ => OnBusTrigger());
        Define("*OPC", query: _ =>
        {
            ReplyAtNs = _pattern.EndNs;
            return "1";
        });
        Define("[SOURce#]:BURSt:STATe", SetBurst, c => Format(ChannelOf(c).BurstOn));
        Define("[SOURce#]:BURSt:MODE", c => ChannelOf(c).BurstMode = c.Choice("TRIGgered", "GATed"), c => ChannelOf(c).BurstMode);
        Define(
            "[SOURce#]:BURSt:NCYCles", c => ChannelOf(c).BurstCycles = (int)Clamp(c.Number(), 1, 1e6),
            c => Format((double)ChannelOf(c).BurstCycles));
        Define(
            "[SOURce#]:BURSt:PHASe", c => ChannelOf(c).BurstPhaseDeg = Clamp(c.Number(), -360, 360),
            c => Format(ChannelOf(c).BurstPhaseDeg));
        Define(
            "TRIGger#:SOURce", c => ChannelOf(c).TriggerSource = c.Choice("IMMediate", "EXTernal", "TIMer", "BUS"),
            c => ChannelOf(c).TriggerSource);
        Define("TRIGger#:SLOPe", c => ChannelOf(c).TriggerSlope = c.Choice("POSitive", "NEGative"), c => ChannelOf(c).TriggerSlope);
        Define("TRIGger#:DELay", c => ChannelOf(c).TriggerDelayS = Clamp(c.Number(), 0, 85), c => Format(ChannelOf(c).TriggerDelayS));
    }

    /// <summary>Whether the channel's other settings allow bursts.</summary>
    protected virtual bool CanBurst(ScpiCommand command) => ChannelOf(command).Function != "DC";

    private void SetBurst(ScpiCommand command) =>
        ChannelOf(command).BurstOn = command.Switch() && (CanBurst(command) ? true : throw ScpiErrors.Reject(ScpiErrors.Conflict));

    private void SetLoad(ScpiCommand command)
    {
        double loadOhm = ScpiHeader.Spells(command.Text(), "INFinity") || command.Number() >= Infinity
            ? double.PositiveInfinity
            : Clamp(command.Number(), 1, 10_000);
        GeneratorChannel channel = ChannelOf(command);
        channel.LoadOhm = channel.LimitsOn && loadOhm != channel.LoadOhm ? throw ScpiErrors.Reject(ScpiErrors.Conflict) : loadOhm;
    }

    private void SetFunction(GeneratorChannel channel, string function)
    {
        channel.Function = function is "SIN" or "DC" || function == ArbitraryFunction
            ? function
            : throw ScpiErrors.Reject(ScpiErrors.IllegalValue);
        if (function == "DC" && channel.BurstOn)
        {
            channel.BurstOn = false;
            QueueError(ScpiErrors.Conflict);
        }

        if (channel.SwingVolts > RoomVolts(channel) + 1e-9)
        {
            channel.AmplitudeVolts = Math.Max(GeneratorChannel.MinAmplitudeVolts, 2 * RoomVolts(channel));
            QueueError(ScpiErrors.Conflict);
        }
    }

    /// <summary>The trap of <c>APPLy</c>: it also switches the output on, and lets it run.</summary>
    private void Apply(ScpiCommand command, string function)
    {
        GeneratorChannel channel = ChannelOf(command);
        bool Given(int index) => index < command.Arguments.Length && !ScpiHeader.Spells(command.Arguments[index], "DEFault");
        (channel.BurstOn, channel.TriggerSource, channel.OutputOn) = (false, "IMM", true);
        channel.HeldRange = null;
        SetFunction(channel, function);
        channel.FrequencyHz = Given(0) ? Clamp(command.Number(0), 1e-6, 25e6) : channel.FrequencyHz;
        SetAmplitude(channel, Given(1) ? command.Number(1) * channel.Gain : channel.AmplitudeVolts);
        SetOffset(channel, Given(2) ? command.Number(2) * channel.Gain : channel.OffsetVolts);
    }

    private static double RoomVolts(GeneratorChannel channel) =>
        Math.Min(channel.CeilingVolts - channel.OffsetVolts, channel.OffsetVolts - channel.FloorVolts);

    private void SetAmplitude(GeneratorChannel channel, double volts) => channel.AmplitudeVolts =
        Clamp(volts, channel.LeastAmplitudeVolts, 2 * (channel.Function == "DC" ? GeneratorChannel.MaxVolts : RoomVolts(channel)));

    private void SetOffset(GeneratorChannel channel, double volts)
    {
        channel.OffsetVolts = Clamp(volts, channel.FloorVolts + channel.SwingVolts, channel.CeilingVolts - channel.SwingVolts);
        if (channel.OutputOn)
        {
            BusyUntilNs = NowNs + LevelChangeNs;
        }
    }

    private void SetHigh(GeneratorChannel channel, double volts)
    {
        double high = Clamp(volts, channel.FloorVolts + GeneratorChannel.MinAmplitudeVolts, channel.CeilingVolts);
        channel.SetLevels(Push(channel.LowVolts, Math.Min(channel.LowVolts, high - GeneratorChannel.MinAmplitudeVolts)), high);
    }

    private void SetLow(GeneratorChannel channel, double volts)
    {
        double low = Clamp(volts, channel.FloorVolts, channel.CeilingVolts - GeneratorChannel.MinAmplitudeVolts);
        channel.SetLevels(low, Push(channel.HighVolts, Math.Max(channel.HighVolts, low + GeneratorChannel.MinAmplitudeVolts)));
    }

    /// <summary>One level that crosses the other pushes it along.</summary>
    private double Push(double fromVolts, double toVolts)
    {
        if (Math.Abs(toVolts - fromVolts) > 1e-9)
        {
            QueueError(ScpiErrors.Conflict);
        }

        return toVolts;
    }
}
