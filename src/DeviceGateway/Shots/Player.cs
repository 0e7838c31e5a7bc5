using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Drivers;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Options;
using Bridge.DeviceGateway.Outputs;
using Bridge.Protos.V1;
using Table = Bridge.Apparatus.Instruments.Table;
using TriggerSource = Bridge.Apparatus.Instruments.TriggerSource;

namespace Bridge.DeviceGateway.Shots;

/// <summary>One instrument's part in one shot: what it is told at each step, and what it must answer when it is looked at.</summary>
internal sealed class Player(Output output, Table table, Trigger trigger, long shotId, GatewayOptions options, CancellationToken stop)
{
    private const int OverrunPolls = 100;
    private static readonly TimeSpan OverrunPoll = TimeSpan.FromMilliseconds(10);

    // A generator plays on every edge until it is disarmed, so an external edge must be noticed soon.
    private static readonly TimeSpan EdgePoll = TimeSpan.FromMilliseconds(10);
    private static readonly TimeSpan LivePoll = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LinkPoll = TimeSpan.FromMilliseconds(500);

    private Stage _stage = Stage.Loading;
    private PlayState _heldState;

    private enum Stage
    {
        Loading,
        Armed,
        Playing,
        Holding,
    }

    public string Name => output.Name;

    public string MissedTriggerRemedy { get; set; } = "Check its trigger cable, and shot.trigger_edge.";

    /// <summary>From the trigger until the table's last step has taken effect.</summary>
    public double DurationUs => table.Duration.TotalMicroseconds + output.Binding.Settings.DelayUs;

    /// <summary>False for the one instrument that is fired by a command.</summary>
    public bool ListensForEdges => trigger.Source == TriggerSource.External;

    public bool EndsWhereItBegan => table.FirstLevel == table.LastLevel;

    /// <summary>Whether the instrument's state shows that its table was started.</summary>
    public bool ReportsStart => !ListensForEdges || output.Binding.Model.ReportsExternalTrigger;

    private TimeSpan? AllowedSilence => _stage == Stage.Loading ? null : options.ArmedSilence;

    public TimeSpan PollInterval(bool expectsEdge) => _stage switch
    {
        Stage.Loading => LinkPoll,
        Stage.Armed when expectsEdge && ReportsStart => EdgePoll,
        _ => LivePoll,
    };

    public Task UploadAsync()
    {
        output.Mark(OutputState.Loading, level: null, stop);
        return output.CallAsync((instrument, token) => instrument.UploadAsync(table, token), AllowedSilence, stop);
    }

    /// <summary>Returns what was compared.</summary>
    public async Task<string> VerifyAsync()
    {
        output.Mark(OutputState.Loading, Level(played: false), stop);
        return await output.CallAsync((instrument, token) => instrument.VerifyAsync(table, token), AllowedSilence, stop);
    }

    /// <param name="otherListens">Whether the other instrument already waits for an edge, and must not be left so for long.</param>
    public async Task ArmAsync(bool otherListens)
    {
        // An agent says nothing until it has brought its output to the first level, however long that takes.
        bool mustKeepAnswering = otherListens && output.Binding.Instrument.Link is not MqttAddress;
        var allowedSilence = mustKeepAnswering ? Longer(options.ArmedSilence, output.Binding.Limits.StepPause) : (TimeSpan?)null;
        await output.CallAsync((instrument, token) => instrument.ArmAsync(trigger, token), allowedSilence, stop);
        _stage = Stage.Armed;
        output.Mark(OutputState.Armed, level: null, stop);
    }

    /// <summary>False if the shot was stopped first, and nothing was sent.</summary>
    public async Task<bool> TriggerUnlessStoppedAsync()
    {
        bool sent = false;
        Task SendAsync(IInstrument instrument, CancellationToken giveUp)
        {
            sent = !stop.IsCancellationRequested;
            return sent ? instrument.TriggerAsync(giveUp) : Task.CompletedTask;
        }

        if (!stop.IsCancellationRequested)
        {
            await output.CallAsync(SendAsync, AllowedSilence, CancellationToken.None);
        }

        return sent;
    }

    /// <summary>Reads the instrument back, and fails unless it stands as it should. True if it was armed and has started.</summary>
    public async Task<bool> LookForStartAsync()
    {
        var state = await output.ReadStateAsync(AllowedSilence, stop);
        if (_stage == Stage.Holding && state != _heldState)
        {
            throw Mismatch("no longer holds. It may have restarted, or been changed at its panel.");
        }

        // One that cannot report its start was disarmed for playing, and is rightly idle.
        bool mustHaveTable = _stage == Stage.Armed || (_stage == Stage.Playing && ReportsStart);
        if (mustHaveTable)
        {
            RequireNotIdle(state);
        }

        return _stage == Stage.Armed && state is PlayState.Playing or PlayState.Finished;
    }

    /// <summary>The trigger has come. An instrument that cannot see an edge is disarmed, since it would play again on the next.</summary>
    public async Task NoteStartAsync()
    {
        _stage = Stage.Playing;
        output.Mark(OutputState.Playing, Level(played: true), stop);
        if (!ReportsStart)
        {
            RequireNotIdle(await output.ReadStateAsync(AllowedSilence, stop));
            await DisarmAsync();
        }
    }

    /// <summary>The table's time is up.</summary>
    public async Task FinishAsync(bool thenHolds)
    {
        if (ReportsStart)
        {
            await RequireFinishedAsync();
            await DisarmAsync();
        }

        // One that cannot say that it played can still say that it was not switched off, changed or lost meanwhile.
        if (thenHolds || !ReportsStart)
        {
            _heldState = await output.ReadStateAsync(AllowedSilence, stop);
            _stage = Stage.Holding;
        }

        output.Mark(OutputState.Resting, level: null, stop);
    }

    private static TimeSpan Longer(TimeSpan time, TimeSpan by) => time == Timeout.InfiniteTimeSpan ? time : time + by;

    private async Task RequireFinishedAsync()
    {
        var state = await output.ReadStateAsync(AllowedSilence, stop);
        for (int poll = 0; state == PlayState.Playing && poll < OverrunPolls; poll++)
        {
            await Task.Delay(OverrunPoll, options.Drivers.Clock, stop);
            state = await output.ReadStateAsync(AllowedSilence, stop);
        }

        RequireNotIdle(state);
        if (state == PlayState.Armed)
        {
            throw Mismatch($"missed the trigger. {MissedTriggerRemedy}");
        }

        if (state == PlayState.Playing)
        {
            throw Mismatch("is still playing long after its table's end.");
        }
    }

    private void RequireNotIdle(PlayState state)
    {
        if (state == PlayState.Idle)
        {
            throw Mismatch("is no longer armed. It may have restarted, or been changed at its panel.");
        }
    }

    private Task DisarmAsync() => output.CallAsync((instrument, token) => instrument.DisarmAsync(token), AllowedSilence, stop);

    private string Level(bool played) => LevelText.Of(output.Binding.Settings, table, played, shotId);

    private InstrumentException Mismatch(string complaint) => new(InstrumentFault.Mismatch, $"The {Name} {complaint}");
}
