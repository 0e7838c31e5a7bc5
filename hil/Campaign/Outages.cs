using Bridge.DeviceGateway.Errors;
using Bridge.Lab.Simulated;
using Bridge.Protos.V1;
using Bridge.Simulator.Links;

namespace Bridge.Hil.Campaign;

/// <summary>Breaks things during one attempt, holds the gateway to its deadlines meanwhile, and mends them again.</summary>
/// <param name="scene">The round.</param>
/// <param name="attempt">The shot, with all its faults.</param>
/// <param name="killed">Cancelled when the gateway is killed.</param>
/// <param name="patience">Ends the round.</param>
internal sealed class Outages(Scene scene, Attempt attempt, CancellationTokenSource killed, CancellationToken patience)
{
    private readonly Deadlines _deadlines = new(scene.Bench.Simulator, scene.Clocks, scene.Referee);

    private GatewayStatus Status => scene.Product.Core.Status.Current;

    private bool CoilHasAgent => EmulatedBench.IsMqtt(scene.Bench.Apparatus.Coil);

    /// <summary>Breaks something at once, and gives the task that mends it.</summary>
    public Task Break(Fault fault, Stage stage)
    {
        Cable cable = scene.Injector.CableOf(fault.OnCoil);
        switch (fault.Kind)
        {
            case FaultKind.AllRepliesLost:
                return cable.Muted = Task.WhenAll(SilenceAsync(fault), RequireSafeUnheardAsync(fault));
            case FaultKind.SilentCable:
                return cable.Pulled = SilenceAsync(fault);
            case FaultKind.UnpluggedPort:
                return UnplugAsync(fault);
            case FaultKind.InstrumentRestart:
                scene.Referee.CutPower(fault.OnCoil);
                return cable.Booting = PauseAsync(fault);
            case FaultKind.AgentRestart:
                return RestartAgentAsync(fault);
            case FaultKind.BrokerRestart:
                return RestartBrokerAsync(fault);
            case FaultKind.KilledGateway:
                _ = killed.CancelAsync();
                scene.Product.KillGateway();
                scene.Injector.CableOf(coil: !CoilHasAgent).LoseDriver();
                return Task.Run(scene.Product.StartGatewayAsync, patience);
            case FaultKind.AbortDuringTable:
                cable.Busy = RequireBothSafeAsync(Deadlines.AfterStop, "an abort during the other instrument's table");
                return Task.WhenAll(cable.Busy, AbortAsync());
            case FaultKind.Abort:
                return Task.WhenAll(RequireBothSafeAsync(Deadlines.AfterStop, "an abort"), AbortAsync());
            case FaultKind.OpenInterlock:
                return TripInterlockAsync(Door.Open, RequireBothSafeAsync(Deadlines.AfterStop, "the interlock opened"));
            case FaultKind.SilentInterlock:
                scene.Clocks.GatewayHurries = true;
                return TripInterlockAsync(null, RequireBothSafeAsync(Deadlines.Eventually, "the interlock fell silent"));
            case FaultKind.StrayEdge when stage == Stage.Upload:
                scene.Referee.SendUnaskedEdge();
                return Task.CompletedTask;
            case FaultKind.StrayEdge:
                scene.Referee.SendAskedEdge();
                return Task.CompletedTask;
            default:
                throw new ArgumentException($"{fault} is no outage.", nameof(fault));
        }
    }

    // From a moment, which a retry bridges, to longer than all retries.
    private Task PauseAsync(Fault fault) => Task.Delay(Clocks.HurriedTimeout * (0.1 + (fault.Detail / 2 % 5)), patience);

    private bool IsHindered(bool coil) => attempt.Faults.Any(fault => fault.Hinders(coil)) || scene.Injector.CableOf(coil).HasLost;

    private Task RequireBothSafeAsync(TimeSpan allowed, string cause) => Task.WhenAll(
        ((bool[])[true, false]).Select(
            coil => _deadlines.RequireSafeAsync(coil, allowed, cause, wasSafe => wasSafe || IsHindered(coil), patience)));

    /// <summary>If the shot is armed, the other instrument must be safe and disarmed by the sequencer's next edge.</summary>
    private async Task SilenceAsync(Fault fault)
    {
        Task pause = PauseAsync(fault);
        bool other = !fault.OnCoil;
        if (Status.Shot is { State: >= ShotState.Armed and <= ShotState.Holding, Id: long id })
        {
            // A shot may end well without the answer to its last poll. An output may rest at its safe level and be armed.
            bool EndedWell() => Status.Shot is { } shot && (shot.Id != id || shot.State == ShotState.Done);
            bool IsOver(bool wasSafe) => IsHindered(other) || EndedWell() || (wasSafe && Referee.CallsSafe(Status, other));
            await _deadlines.RequireSafeAsync(other, Deadlines.AfterSilence, "the other instrument fell silent", IsOver, patience);
            if (!IsHindered(other))
            {
                scene.Referee.SendUnaskedEdge(coilIsCutOff: fault.OnCoil);
            }
        }

        await pause;
    }

    private Task RequireSafeUnheardAsync(Fault fault) =>
        attempt.Faults.Any(other => other != fault && other.Hinders(fault.OnCoil))
            ? Task.CompletedTask
            : _deadlines.RequireSafeAsync(fault.OnCoil, Deadlines.Eventually, "its replies stopped", wasSafe => wasSafe, patience);

    private async Task UnplugAsync(Fault fault)
    {
        Endpoint port = fault.OnCoil ? scene.Bench.CoilPort : scene.Bench.LatticePort;
        port.Unplug();
        await PauseAsync(fault);
        port.Plug();
    }

    private async Task RestartAgentAsync(Fault fault)
    {
        scene.Product.KillAgent();
        scene.Injector.CableOf(coil: CoilHasAgent).LoseDriver();
        await PauseAsync(fault);
        await scene.Product.StartAgentAsync(patience);
    }

    private async Task RestartBrokerAsync(Fault fault)
    {
        await Task.WhenAll(scene.Bench.Broker.StopAsync(), PauseAsync(fault));
        await scene.Bench.Broker.RestartAsync();
        scene.Injector.Attach(scene.Bench.Broker);

        // The next shot then finds a gateway that is known to hear the interlock again.
        if (scene.Door is not null && !attempt.Faults.Any(other => other.IsOnInterlock))
        {
            await TripInterlockAsync(Door.Open, Task.CompletedTask);
        }
    }

    private async Task TripInterlockAsync(string? word, Task judged)
    {
        scene.Door!.Say(word);
        await judged;
        await TickingClock.UntilAsync(() => Status.Interlock != InterlockState.Closed, patience);
    }

    private async Task AbortAsync()
    {
        try
        {
            await scene.Product.Client.AbortAsync("Someone pressed the button.", killed.Token);
        }
        catch (Exception error) when (error is GatewayException or OperationCanceledException or ObjectDisposedException
            && killed.IsCancellationRequested)
        {
            // The other fault has killed the gateway.
        }
    }
}
