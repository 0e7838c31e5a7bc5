using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Instruments;
using Bridge.Apparatus.Planning;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Outputs;
using Bridge.Protos.V1;
using Table = Bridge.Apparatus.Instruments.Table;
using TriggerSource = Bridge.Apparatus.Instruments.TriggerSource;

namespace Bridge.DeviceGateway.Shots;

/// <summary>
/// The instruments' side of one shot: the order of their steps. An instrument with nothing to do is watched meanwhile,
/// and the first failure of either stops the shot at once.
/// </summary>
internal sealed class Playback
{
    // Each output is then within 1e-5 of the first row.
    private const int SettlingTimes = 12;

    private readonly ShotContext _context;
    private readonly ShotPlan _plan;
    private readonly ShotStop _stop;

    // In the order of arming.
    private readonly Player[] _players;
    private readonly TaskCompletionSource _edge = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile Fired _fired = Fired.No;
    private volatile bool _anyListens;
    private volatile bool _expectsEdge;

    public Playback(ShotContext context, ShotPlan plan, long shotId, ShotStop stop)
    {
        if (plan is not { Playable: true, Trap.Table: { } trapTable, Lattice.Table: { } latticeTable })
        {
            throw new ArgumentException("This plan was refused.", nameof(plan));
        }

        _context = context;
        _plan = plan;
        _stop = stop;
        var starter = External ? null : context.Wiring.Starter;
        Player PlayerOf(Output output, Table table)
        {
            var source = output.Binding == starter ? TriggerSource.Software : TriggerSource.External;
            return new Player(output, table, new Trigger(source, plan.Apparatus.Shot.Edge), shotId, context.Options, stop.Token);
        }

        // With a software trigger the starter goes first, since setting up its trigger output may make an edge. With an external one,
        // an instrument that reports edges does, since it can tell of one that comes before both are ready.
        Player[] players = [PlayerOf(context.Outputs.Trap, trapTable), PlayerOf(context.Outputs.Lattice, latticeTable)];
        _players = [.. players.OrderBy(player => player.ListensForEdges).ThenByDescending(player => player.ReportsStart)];
        if (starter is not null && !_players[0].EndsWhereItBegan)
        {
            _players[1].MissedTriggerRemedy = $"For a hold or a release the {starter.Name} generator sends its edge from Sync alone, "
                + "and none from its rear trigger output. Move the trigger cable to Sync, which serves every ending.";
        }
    }

    /// <summary>What is known so far of whether a table was started.</summary>
    public Fired Fired => _fired;

    private bool External => _plan.Apparatus.Shot.ExternalTrigger;

    public Task UploadAsync() => StepAsync(player => player.UploadAsync());

    /// <param name="note">Takes a device's name, and what was compared on it.</param>
    public Task VerifyAsync(Action<string, string> note) => StepAsync(async player => note(player.Name, await player.VerifyAsync()));

    public async Task ArmAsync()
    {
        _fired = External ? Fired.Unknown : Fired.No;
        foreach (var next in _players)
        {
            bool otherListens = _anyListens;
            _anyListens |= next.ListensForEdges;
            await StepAsync(player => player == next ? player.ArmAsync(otherListens) : Task.CompletedTask);
        }

        await WatchWhileAsync(PauseAsync(SettlingTimes * _plan.Apparatus.Actuators.Max(actuator => actuator.SettlingUs)));
        await EachAsync(LookAsync);
    }

    /// <summary>From now on a started table is the sequencer's doing. The task ends when one is seen.</summary>
    public Task ExpectEdge()
    {
        _expectsEdge = true;
        return _edge.Task;
    }

    /// <summary>Watches both instruments until something happens. False means that the time ran out first.</summary>
    public async Task<bool> WatchUntilAsync(Task happening, TimeSpan timeout)
    {
        var waiting = happening.WaitAsync(timeout, _context.Clock, _stop.Token);
        await WatchWhileAsync(waiting);
        return happening.IsCompleted;
    }

    /// <summary>Reads both instruments back once more, then fires. The trigger is sent once, and a stop does not cut it short.</summary>
    public async Task TriggerAsync()
    {
        await EachAsync(LookAsync);

        // Set before the last look at the stop, so that a stopped shot can never say "no" and then fire.
        _fired = Fired.Unknown;
        await GuardAsync(async () => _fired = await _players[0].TriggerUnlessStoppedAsync() ? Fired.Yes : Fired.No);
        _stop.Token.ThrowIfCancellationRequested();
    }

    /// <summary>Follows the started tables to their end, and leaves both instruments disarmed.</summary>
    public async Task FollowAsync(bool thenHolds)
    {
        await EachAsync(player => player.NoteStartAsync());
        await WatchWhileAsync(PauseAsync(_players.Max(player => player.DurationUs)));
        await EachAsync(player => player.FinishAsync(thenHolds));
    }

    /// <summary>Stops the shot for a failure. If it was stopped before, the earlier cause stands.</summary>
    public void Fail(Exception error)
    {
        // A generator that loses power lets go of the trigger line. That can be an edge, and a failed shot is not asked again.
        if (error is InstrumentException && _fired == Fired.No && _anyListens)
        {
            _fired = Fired.Unknown;
        }

        bool expected = error is InstrumentException or JournalException || (error is OperationCanceledException && _stop.Cause is not null);
        _stop.Request(ShotState.Faulted, error.Message);
        if (!expected)
        {
            _context.Telemetry.Defect(error);
        }
    }

    /// <summary>Both work at once. The one that ends first is watched until the other has.</summary>
    private Task StepAsync(Func<Player, Task> step)
    {
        var steps = _players.ToDictionary(player => player, player => GuardAsync(() => step(player)));
        var all = Task.WhenAll(steps.Values);
        return EachAsync(async player =>
        {
            await steps[player];
            await WatchAsync(player, all);
        });
    }

    private Task WatchWhileAsync(Task waiting) => EachAsync(player => WatchAsync(player, waiting));

    private async Task WatchAsync(Player player, Task waiting)
    {
        while (true)
        {
            var pause = waiting.WaitAsync(player.PollInterval(_expectsEdge), _context.Clock, _stop.Token);
            await pause.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            _stop.Token.ThrowIfCancellationRequested();
            if (waiting.IsCompleted)
            {
                return;
            }

            await LookAsync(player);
        }
    }

    private async Task LookAsync(Player player)
    {
        if (!await player.LookForStartAsync())
        {
            return;
        }

        _fired = Fired.Yes;
        if (!_expectsEdge)
        {
            throw new InstrumentException(
                InstrumentFault.Mismatch,
                "A table was started by an edge that came too early, or that nobody asked for. Check the trigger line.");
        }

        _edge.TrySetResult();
    }

    /// <summary>Neither is still at work when the task ends.</summary>
    private Task EachAsync(Func<Player, Task> work) => Task.WhenAll(_players.Select(player => GuardAsync(() => work(player))));

    private async Task GuardAsync(Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (Exception error)
        {
            Fail(error);
            throw new OperationCanceledException(_stop.Token);
        }
    }

    private Task PauseAsync(double us) => Task.Delay(SampleClock.WholeMilliseconds(us), _context.Options.Drivers.Clock, _stop.Token);
}
