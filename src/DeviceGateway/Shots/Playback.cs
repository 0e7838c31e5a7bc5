using System.Collections.Concurrent;
using Bridge.DeviceGateway.Configuration;
using Bridge.DeviceGateway.Drivers;
using Bridge.DeviceGateway.Outputs;
using Bridge.DeviceGateway.Setpoints;
using Bridge.Protos.V1;
using Table = Bridge.DeviceGateway.Drivers.Table;
using TriggerSource = Bridge.DeviceGateway.Drivers.TriggerSource;

namespace Bridge.DeviceGateway.Shots;

/// <summary>The instruments' side of one shot: what is said to them in each state, and in which order.</summary>
internal sealed class Playback(OutputPair outputs, ShotPlan plan, TimeProvider hardwareClock)
{
    // The field is then within 1e-5 of the first row.
    private const int SettlingTimes = 12;
    private const int OverrunPolls = 100;
    private static readonly TimeSpan OverrunPoll = TimeSpan.FromMilliseconds(10);

    private readonly ConcurrentDictionary<Output, PlayState> _holding = new();
    private volatile Fired _fired = Fired.No;
    private bool _latticeListens;

    /// <summary>What is known so far of whether a table was started.</summary>
    public Fired Fired => _fired;

    private bool External => plan.Apparatus.Shot.ExternalTrigger;

    public Task UploadAsync(CancellationToken cancellation)
    {
        outputs.Mark(OutputState.Loading);
        return outputs.ForBothAsync(
            (output, token) => output.CallAsync(instrument => instrument.UploadAsync(TableOf(output), token)), cancellation);
    }

    /// <param name="note">Takes a device's name, and what was compared on it.</param>
    /// <param name="cancellation">Stops the shot.</param>
    public Task VerifyAsync(Action<string, string> note, CancellationToken cancellation) => outputs.ForBothAsync(
        async (output, token) => note(output.Name, await output.CallAsync(instrument => instrument.VerifyAsync(TableOf(output), token))),
        cancellation);

    public async Task ArmAsync(CancellationToken cancellation)
    {
        // With a software trigger the coil goes first, since setting up its trigger output may make an edge.
        // With an external one the lattice does, since it can tell of an edge that comes before both are ready.
        var edge = plan.Apparatus.Shot.RisingEdge ? TriggerEdge.Rising : TriggerEdge.Falling;
        _fired = External ? Fired.Unknown : Fired.No;
        foreach (var output in External ? outputs.Both.Reverse() : outputs.Both)
        {
            _latticeListens |= output == outputs.Lattice;
            await output.CallAsync(instrument => instrument.ArmAsync(new Trigger(SourceOf(output), edge), cancellation));
            output.State = OutputState.Armed;
        }

        var (coil, lattice) = (plan.Apparatus.Coil, plan.Apparatus.Lattice);
        await PauseAsync(SettlingTimes * Math.Max(Math.Max(coil.LagUs, lattice.LagUs), coil.SlowestEddyUs), cancellation);
        await RequireWaitingAsync(cancellation);
    }

    /// <summary>A generator that loses power lets go of the trigger line. That can be an edge, and a failed shot is not asked again.</summary>
    public void NoteInstrumentFault() => _fired = _fired == Fired.No && _latticeListens ? Fired.Unknown : _fired;

    /// <summary>Asks both armed instruments whether a trigger has come.</summary>
    public async Task<bool> HasStartedAsync(CancellationToken cancellation)
    {
        bool started = false;
        await outputs.ForBothAsync(
            async (output, token) =>
            {
                if (await ReadAsync(output, token) is PlayState.Playing or PlayState.Finished)
                {
                    (started, _fired) = (true, Fired.Yes);
                }
            },
            cancellation);
        return started;
    }

    public async Task RequireWaitingAsync(CancellationToken cancellation)
    {
        if (await HasStartedAsync(cancellation))
        {
            throw Mismatch("A table was started by an edge that came too early, or that nobody asked for. Check the trigger line.");
        }
    }

    /// <summary>Sent once and never cancelled, so that its outcome is as sure as the link allows.</summary>
    public async Task TriggerAsync()
    {
        _fired = Fired.Unknown;
        await outputs.Coil.CallAsync(instrument => instrument.TriggerAsync(CancellationToken.None));
        _fired = Fired.Yes;
    }

    /// <summary>Follows the started tables to their end, and leaves both instruments disarmed.</summary>
    public async Task PlayAsync(CancellationToken cancellation)
    {
        outputs.Mark(OutputState.Playing);

        // An instrument that cannot see an edge would play again on the next.
        foreach (var output in outputs.Both.Where(output => !CanTell(output)))
        {
            await ReadAsync(output, cancellation);
            await output.CallAsync(instrument => instrument.DisarmAsync(cancellation));
        }

        await PauseAsync(
            outputs.Both.Max(output => TableOf(output).Duration.TotalMicroseconds + output.Binding.Settings.DelayUs), cancellation);
        foreach (var output in outputs.Both.Where(CanTell).Reverse())
        {
            await RequireFinishedAsync(output, cancellation);
            await output.CallAsync(instrument => instrument.DisarmAsync(cancellation));
        }

        // These cannot say that they played, only that they have not been switched off or lost meanwhile.
        foreach (var output in outputs.Both.Where(output => !CanTell(output)))
        {
            await output.ReadStateAsync(cancellation);
        }

        outputs.Mark(OutputState.Resting);
    }

    /// <summary>Fails if a link is lost, or an instrument stands otherwise than at the first call.</summary>
    public Task RequireHoldingAsync(CancellationToken cancellation) => outputs.ForBothAsync(
        async (output, token) =>
        {
            var state = await output.ReadStateAsync(token);
            if (_holding.GetOrAdd(output, state) != state)
            {
                throw Mismatch($"The {output.Name} no longer holds. It may have restarted, or been changed at its panel.");
            }
        },
        cancellation);

    private static InstrumentException Mismatch(string message) => new(InstrumentFault.Mismatch, message);

    private static async Task<PlayState> ReadAsync(Output output, CancellationToken cancellation) =>
        await output.ReadStateAsync(cancellation) is not PlayState.Idle and var state
            ? state
            : throw Mismatch($"The {output.Name} is no longer armed. It may have restarted, or been changed at its panel.");

    private async Task RequireFinishedAsync(Output output, CancellationToken cancellation)
    {
        var state = await ReadAsync(output, cancellation);
        for (int poll = 0; state == PlayState.Playing && poll < OverrunPolls; poll++)
        {
            await Task.Delay(OverrunPoll, hardwareClock, cancellation);
            state = await ReadAsync(output, cancellation);
        }

        if (state != PlayState.Finished)
        {
            throw Mismatch(state == PlayState.Armed
                ? $"The {output.Name} missed the trigger. Check its trigger cable, and shot.trigger_edge."
                : $"The {output.Name} is still playing long after its table's end.");
        }
    }

    private Task PauseAsync(double us, CancellationToken cancellation) =>
        Task.Delay(DeviceBinding.WholeMilliseconds(us), hardwareClock, cancellation);

    private TriggerSource SourceOf(Output output) => output == outputs.Coil && !External ? TriggerSource.Software : TriggerSource.External;

    private bool CanTell(Output output) => SourceOf(output) == TriggerSource.Software || output.Binding.Model.ReportsExternalTrigger;

    private Table TableOf(Output output) =>
        (plan.Playable ? output == outputs.Coil ? plan.Coil : plan.Lattice : null)
            ?? throw new InvalidOperationException("This plan was refused.");
}
