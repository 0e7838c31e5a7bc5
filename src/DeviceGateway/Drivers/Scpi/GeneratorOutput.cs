using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Errors;

namespace Bridge.DeviceGateway.Drivers.Scpi;

/// <summary>A generator's output switch, and the ways between off, a table's levels and the safe level.</summary>
/// <param name="scpi">The link.</param>
/// <param name="source">The prefix that selects the channel.</param>
/// <param name="output">The header of the channel's output.</param>
/// <param name="levels">Takes the steps.</param>
/// <param name="limits">Gives the safe level.</param>
internal sealed class GeneratorOutput(ScpiChannel scpi, string source, string output, GeneratorLevels levels, OutputLimits limits)
{
    private const double OpenCircuitOhm = 9.9e37;

    // False also while it is being switched on or off, since it is at about 0 V then. Null until it is known.
    private bool? _isOn;

    public Setting SwitchedOn { get; } = Setting.Word("output switch", $"{output}?", "1");

    public Setting OpenCircuit { get; } = Setting.Number("load", $"{output}:LOAD?", OpenCircuitOhm, OpenCircuitOhm / 100);

    public Setting TrueUnit { get; } = Setting.Word("amplitude unit", $"{source}VOLT:UNIT?", "VPP");

    public bool KnowsLevel => _isOn == false || (_isOn == true && levels.Last is not null);

    // Set for 50 ohm, a high-impedance input gets twice the voltage. Neither setting changes the output, only the numbers for it.
    private string[] TrueVolts => [$"{output}:LOAD INF", $"{source}VOLT:UNIT VPP"];

    public Task UseTrueVoltsAsync(CancellationToken cancellation) => scpi.SetAsync(TrueVolts, cancellation);

    public async Task<bool> IsOnAsync(CancellationToken cancellation)
    {
        bool on = await scpi.ReadNumberAsync(SwitchedOn.Query, cancellation) != 0;
        if (on && _isOn != true)
        {
            levels.Last = null;
        }

        _isOn = on;
        return on;
    }

    /// <summary>Takes note of levels that were read back, so that steps without replies start from where the output really is.</summary>
    public void Note(ReadBack found, Setting offset, Setting amplitude)
    {
        if (found.AnswerTo(SwitchedOn) is "0" or "1")
        {
            _isOn = found.Has(SwitchedOn);
        }

        if (found.Has(OpenCircuit) && found.Has(TrueUnit)
            && ScpiChannel.TryParse(found.AnswerTo(offset) ?? "", out double offsetVolts)
            && ScpiChannel.TryParse(found.AnswerTo(amplitude) ?? "", out double amplitudeVolts))
        {
            levels.Last = new Window(offsetVolts, amplitudeVolts);
        }
    }

    /// <summary>With the levels at about 0 V. A restarted generator would put out its power-on sine, so it is asked first.</summary>
    public async Task SwitchOnAsync(string function, CancellationToken cancellation)
    {
        await scpi.SetIfAsync($"{source}FUNC?", function, $"{output} ON", cancellation);
        _isOn = true;
    }

    public async Task SwitchOffAsync(CancellationToken cancellation)
    {
        try
        {
            if (await IsOnAsync(cancellation))
            {
                var from = await ReadLevelsAsync(cancellation);
                await levels.WalkAsync(from, Narrowed(from, 0), cancellation);
            }
        }
        catch (InstrumentException error) when (error.Fault == InstrumentFault.Refused)
        {
            // Where the generator will not step down, a jump is better than leaving the current on.
        }

        _isOn = false;
        await scpi.SetAsync([$"{output} OFF"], cancellation);
        await scpi.ExpectAsync(SwitchedOn.Query, "0", cancellation);
    }

    public Task MakeSafeAsync(CancellationToken cancellation) =>
        limits.Safe == 0 ? SwitchOffAsync(cancellation) : HoldSafeAsync(cancellation);

    public Task SendSafeLevelAsync()
    {
        string[] messages = limits.Safe == 0 ? MessagesToSwitchOff() : MessagesToHoldSafe();
        if (limits.Safe != 0)
        {
            // They may not arrive. But to take the same steps again, if they did, would leave the safe level.
            _isOn = null;
        }

        return scpi.Channel.SendUnansweredAsync(messages, limits.StepPause);
    }

    private Window Narrowed(Window from, double level) => from.Amplitude == 0 ? new Window(level, 0) : levels.Around(level);

    private string[] MessagesToWalkTo(Window from, double level) =>
        [ScpiChannel.Compound([.. TrueVolts, levels.AutoRange(on: false)]), .. levels.WalkMessages(from, Narrowed(from, level))];

    private string[] MessagesToSwitchOff() =>
        _isOn == true && levels.Last is { } from ? [.. MessagesToWalkTo(from, 0), $"{output} OFF"] : [$"{output} OFF"];

    // Whatever switches the output on stands in one message with the function and level that make it harmless.
    private string[] MessagesToHoldSafe()
    {
        if (_isOn == true && levels.Last is { } from)
        {
            return [.. MessagesToWalkTo(from, limits.Safe), $"{source}FUNC DC", levels.SetOffset(limits.Safe)];
        }

        if (_isOn == false)
        {
            string[] onAtZero =
            [
                $"{output} OFF", .. TrueVolts, $"{source}FUNC DC", levels.AutoRange(on: true), levels.SetOffset(limits.Safe),
                levels.AutoRange(on: false), levels.SetOffset(0), $"{output} ON",
            ];
            return [ScpiChannel.Compound(onAtZero), .. levels.WalkMessages(default, new Window(limits.Safe, 0))];
        }

        // APPLy sets the function and the level, and switches the output on (33500 User's Guide, pp. 82, 87, 94).
        return [ScpiChannel.Compound([.. TrueVolts, $"{source}APPL:DC DEF,DEF,{ScpiChannel.Number(limits.Safe)}"])];
    }

    private async Task<Window> ReadLevelsAsync(CancellationToken cancellation)
    {
        await UseTrueVoltsAsync(cancellation);
        await levels.HoldRangeAsync(cancellation);
        return await levels.ReadAsync(cancellation);
    }

    private async Task HoldSafeAsync(CancellationToken cancellation)
    {
        var safe = new Window(limits.Safe, 0);
        if (await IsOnAsync(cancellation))
        {
            var from = await ReadLevelsAsync(cancellation);
            if (from.Amplitude > 0)
            {
                await levels.WalkAsync(from, levels.Around(limits.Safe), cancellation);
                await SwitchOnAsDcAsync(cancellation);
            }
        }
        else
        {
            await UseTrueVoltsAsync(cancellation);
            await levels.SetRangeAsync(safe, cancellation);
            await levels.JumpAsync(levels.Around(0), cancellation);
            await SwitchOnAsDcAsync(cancellation);
        }

        await levels.WalkAsync(levels.Last!.Value with { Amplitude = 0 }, safe, cancellation);
        await scpi.ExpectAsync($"{source}FUNC?", "DC", cancellation);
        await scpi.ExpectAsync(levels.OffsetSetting(safe), cancellation);
        await scpi.ExpectAsync(SwitchedOn, cancellation);
    }

    // Ending the burst first would let the table loop. DC ends it too, and may queue a complaint about that.
    private async Task SwitchOnAsDcAsync(CancellationToken cancellation)
    {
        await scpi.SetAsync([$"{source}FUNC DC", "*CLS"], cancellation);

        // A restart before this point has set the load back, which doubles every level. One after it shows in the function.
        await scpi.ExpectAsync(OpenCircuit, cancellation);
        await SwitchOnAsync("DC", cancellation);
    }
}
