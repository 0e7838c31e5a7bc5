using Bridge.Apparatus;
using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Instruments;
using Bridge.Apparatus.Planning;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Links;
using Bridge.Protos.V1;
using TriggerSource = Bridge.Apparatus.Instruments.TriggerSource;

namespace Bridge.DeviceGateway.Shots;

/// <summary>
/// The instruments' side of one shot: the order of their steps. An instrument with nothing to do is watched meanwhile,
/// and the first failure of either stops the shot at once.
/// </summary>
internal sealed class Playback
{
    // The field is then within 1e-5 of the first row.
    private const int SettlingTimes = 12;

    private readonly ShotContext _context;
    private readonly ShotPlan _plan;
    private readonly ShotStop _stop;
    private readonly Player _coil;
    private readonly Player _lattice;
    private readonly Player[] _players;
    private readonly TaskCompletionSource _edge = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile Fired _fired = Fired.No;
    private volatile bool _latticeListens;
    private volatile bool _expectsEdge;

    public Playback(ShotContext context, ShotPlan plan, long shotId, ShotStop stop)
    {
        if (plan is not { Playable: true, Coil: { } coilTable, Lattice: { } latticeTable })
        {
            throw new ArgumentException("This plan was refused.", nameof(plan));
        }

        _context = context;
        _plan = plan;
        _stop = stop;
        var edge = plan.Apparatus.Shot.RisingEdge ? TriggerEdge.Rising : TriggerEdge.Falling;
        var coilTrigger = new Trigger(External ? TriggerSource.External : TriggerSource.Software, edge);
        var latticeTrigger = new Trigger(TriggerSource.External, edge);
        _coil = new Player(context.Outputs.Coil, coilTable, coilTrigger, shotId, context.Options, stop.Token);
        _lattice = new Player(context.Outputs.Lattice, latticeTable, latticeTrigger, shotId, context.Options, stop.Token);
        if (!External && coilTable.FirstLevel != coilTable.LastLevel)
        {
            _lattice.MissedTriggerRemedy = "For a hold or a release the coil generator sends its edge from Sync alone, and none from "
                + "its rear trigger output. Move the trigger cable to Sync, which serves every ending.";
        }

        _players = [_coil, _lattice];
    }

    /// <summary>What is known so far of whether a table was started.</summary>
    public Fired Fired => _fired;

    private bool External => _plan.Apparatus.Shot.ExternalTrigger;

    public Task UploadAsync() => StepAsync(player => player.UploadAsync());

    /// <param name="note">Takes a device's name, and what was compared on it.</param>
    public Task VerifyAsync(Action<string, string> note) => StepAsync(async player => note(player.Name, await player.VerifyAsync()));

    public async Task ArmAsync()
    {
        // With a software trigger the coil goes first, since setting up its trigger output may make an edge.
        // With an external one the lattice does, since it can tell of an edge that comes before both are ready.
        _fired = External ? Fired.Unknown : Fired.No;
        foreach (var next in External ? _players.Reverse() : _players)
        {
            bool otherListens = _latticeListens;
            _latticeListens |= next == _lattice;
            await StepAsync(player => player == next ? player.ArmAsync(otherListens) : Task.CompletedTask);
        }

        var coil = _plan.Apparatus.Coil;
        double slowestUs = Math.Max(Math.Max(coil.LagUs, _plan.Apparatus.Lattice.LagUs), coil.SlowestEddyUs);
        await WatchWhileAsync(PauseAsync(SettlingTimes * slowestUs));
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
        await GuardAsync(async () => _fired = await _coil.TriggerUnlessStoppedAsync() ? Fired.Yes : Fired.No);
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
        if (error is InstrumentException && _fired == Fired.No && _latticeListens)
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
                InstrumentFault.Mismatch, "A table was started by an edge that came too early, or that nobody asked for. Check the trigger line.");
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

    private Task PauseAsync(double us) => Task.Delay(DeviceBinding.WholeMilliseconds(us), _context.Options.Drivers.Clock, _stop.Token);
}
