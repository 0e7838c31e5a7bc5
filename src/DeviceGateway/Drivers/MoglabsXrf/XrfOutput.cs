using Bridge.DeviceGateway.Links;

namespace Bridge.DeviceGateway.Drivers.MoglabsXrf;

/// <summary>One channel's mode, options, RF switch and amplifier, and the level that it holds between tables.</summary>
internal sealed class XrfOutput(XrfChannel xrf, XrfMemory memory, int channel, TimeSpan warmUp, TimeProvider clock)
{
    private bool _prepared;
    private bool _hasAmplifier = true;
    private long? _amplifierOnSince;

    /// <summary>The word that the RF stays at; null where that is not known.</summary>
    public int? RestingAt { get; private set; }

    public string NoBlanking => $"TABLE,NORESET,{channel},ON";

    // RESTART switches REARM on too (manual, p. 105), so it needs no query of its own.
    private (string Command, bool On)[] Options =>
        [($"TABLE,REARM,{channel}", false), ($"TABLE,NORESET,{channel}", true), ($"DEBOUNCE,{channel}", false)];

    private string[] SinglePass => [$"TABLE,RESTART,{channel},OFF", $"TABLE,REARM,{channel},OFF"];

    public void ForgetLevel() => RestingAt = null;

    /// <summary>Sets up table mode and switches the amplifier on. Says whether the mode had to be set, which may lose the table.</summary>
    public async Task<bool> PrepareAsync(CancellationToken cancellation)
    {
        // Changing the mode cuts the RF, so it is done only at first and after a restart. Arming switches the RF on at a level that
        // may be the previous one, so that is made zero beforehand.
        bool setsMode = !_prepared || !await xrf.IsInTableModeAsync(channel, cancellation);
        if (setsMode)
        {
            await SilenceAsync(cancellation);
            await xrf.SetAsync($"MODE,{channel},TSB", cancellation);
            _prepared = true;
            _amplifierOnSince = null;
            RestingAt = 0;
        }

        foreach (string command in (string[])[$"DEBOUNCE,{channel},OFF", .. SinglePass])
        {
            await xrf.SetAsync(command, cancellation);
        }

        if (_amplifierOnSince is null || !await IsAmplifierOnAsync(cancellation))
        {
            _hasAmplifier = await xrf.SwitchAmplifierOnAsync(channel, cancellation);
            _amplifierOnSince = clock.GetTimestamp();
        }

        return setsMode;
    }

    public Task WarmUpAsync(CancellationToken cancellation) =>
        _hasAmplifier ? clock.PauseAsync(warmUp - clock.GetElapsedTime(_amplifierOnSince!.Value), cancellation) : Task.CompletedTask;

    /// <summary>Table mode has no static setting, but the last entry of a table stays. This takes the table's place.</summary>
    public async Task MoveToAsync(int word, CancellationToken cancellation)
    {
        RestingAt = null;
        XrfEntry[] level = [new(word, 1)];
        await WarmUpAsync(cancellation);
        await memory.WriteAsync(level, cancellation);
        await xrf.SetAsync(NoBlanking, cancellation);
        await memory.CompareAsync(level, cancellation);
        await xrf.SetAsync($"TABLE,START,{channel}", cancellation);
        await clock.PauseAsync(TimeSpan.FromMilliseconds(1), cancellation);
        await xrf.Channel.ExpectAsync($"TABLE,STATUS,{channel}", "READY", reply => reply == "READY", cancellation);
        await RequireOnAsync(cancellation);
        RestingAt = word;
    }

    public async Task StopAsync(CancellationToken cancellation)
    {
        await xrf.SetAsync($"TABLE,STOP,{channel}", cancellation);
        if (await xrf.ReadTableStatusAsync(channel, cancellation) == TableStatus.Armed)
        {
            await xrf.SetAsync($"TABLE,CLEAR,{channel}", cancellation);
            await xrf.Channel.ExpectAsync($"TABLE,STATUS,{channel}", "disarmed", reply => reply != "ARMED", cancellation);
        }
    }

    public async Task SwitchOffAsync(CancellationToken cancellation)
    {
        await SilenceAsync(cancellation);
        await xrf.SetAsync($"OFF,{channel}", cancellation);
        _amplifierOnSince = null;
        if (await xrf.ReadSwitchesAsync(channel, cancellation) != (false, false))
        {
            throw xrf.Channel.Mismatch("its RF switch or amplifier on", "both off");
        }
    }

    /// <summary>Sends what brings the RF to a word, and waits for no reply.</summary>
    public Task SendLevelAsync(int word)
    {
        string[] commands = CommandsForLevel(word);
        _prepared &= word > 0;
        RestingAt = null;
        return xrf.Channel.SendUnansweredAsync(commands, TimeSpan.Zero);
    }

    public async Task RequireOptionsAsync(CancellationToken cancellation)
    {
        foreach (var (command, on) in Options)
        {
            if (await xrf.IsOptionOnAsync(command, cancellation) != on)
            {
                throw xrf.Channel.Changed($"its option {command} is {(on ? "off" : "on")}");
            }
        }
    }

    public async Task RequireWarmAsync(CancellationToken cancellation)
    {
        if (!await IsAmplifierOnAsync(cancellation))
        {
            throw xrf.Channel.Changed("its amplifier is off");
        }
    }

    public async Task RequireOnAsync(CancellationToken cancellation)
    {
        var (signal, amplifier) = await xrf.ReadSwitchesAsync(channel, cancellation);
        if (!signal || (_hasAmplifier && !amplifier))
        {
            throw xrf.Channel.Changed($"its {(signal ? "amplifier" : "RF switch")} is off");
        }
    }

    // A table is started only where this driver has set the mode itself. Elsewhere the instrument may be waiting for a killed
    // program's binary data, swallow the entry, and start whatever it holds.
    private string[] CommandsForLevel(int word)
    {
        if (word == 0)
        {
            return [$"OFF,{channel}", $"MODE,{channel},NSB", $"POW,{channel},0x0"];
        }

        if (!_prepared)
        {
            return [$"MODE,{channel},NSB", $"FREQ,{channel},{memory.Carrier}", $"POW,{channel},0x{word:X}", $"ON,{channel}"];
        }

        return [.. memory.TextCommands([new(word, 1)]), .. SinglePass, NoBlanking, $"TABLE,START,{channel}"];
    }

    private async Task<bool> IsAmplifierOnAsync(CancellationToken cancellation) =>
        !_hasAmplifier || (await xrf.ReadSwitchesAsync(channel, cancellation)).Amplifier;

    // Leaves table mode, which also ends any wait for a trigger.
    private async Task SilenceAsync(CancellationToken cancellation)
    {
        _prepared = false;
        await xrf.SetAsync($"OFF,{channel},SIG", cancellation);
        if (await xrf.IsInTableModeAsync(channel, cancellation))
        {
            await StopAsync(cancellation);
        }

        await xrf.SetAsync($"MODE,{channel},NSB", cancellation);
        await xrf.SetAsync($"POW,{channel},0x0", cancellation);
        await xrf.Channel.ExpectAsync($"POW,{channel}", "0x0", reply => XrfChannel.Words(reply) is [0], cancellation);
    }
}
