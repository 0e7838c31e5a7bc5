using Bridge.Cli.Simulated;
using Bridge.DeviceGateway.Shots;
using Bridge.Protos.V1;
using Bridge.Simulator.Instruments;
using Bridge.Simulator.Links;

namespace Bridge.Hil.Campaign;

/// <summary>What came of some shots.</summary>
internal sealed record Outcome(IReadOnlyList<Finding> Findings, IReadOnlyList<FaultKind> Struck, IReadOnlyList<Shot> Shots);

/// <summary>One seed's shots, on a bench and a journal of their own.</summary>
internal sealed class Round(EmulatedBench bench, Installation product, Injector injector, Referee referee, Sabotage sabotage)
{
    private static readonly TimeSpan HangsAfter = TimeSpan.FromMinutes(3);

    private readonly List<Attempt> _struck = [];
    private Task _repair = Task.CompletedTask;

    public static async Task<Outcome> RunAsync(Script script, Sabotage sabotage = Sabotage.None)
    {
        var injector = new Injector();
        await using EmulatedBench bench = await EmulatedBench.StartAsync(script.Apparatus, new BenchOptions { Wire = injector.Wire });
        injector.Attach(bench);
        bool over = false;

        // Replies are quickly late only while a fault is waited out, so a busy machine adds no time-outs to those of the seed.
        using var linkClock = new TickingClock(() => injector.Struck || over);
        await using var product = new Installation(bench, linkClock, sabotage);
        var round = new Round(bench, product, injector, new Referee(bench.Simulator, script.Attempts[0]), sabotage);
        Outcome outcome = await round.RunAsync(script.Attempts, script.Recovery);
        over = true;
        return outcome;
    }

    private static async Task IgnoreRefusalAsync(Task requests, CancellationToken killed)
    {
        try
        {
            await requests;
        }
        catch (Exception error) when (error is GatewayException || killed.IsCancellationRequested)
        {
            // Refusing, and stopping a shot, are the gateway's right. The referee judges what it did.
        }
    }

    private async Task<Outcome> RunAsync(List<Attempt> attempts, Attempt recovery)
    {
        // This clock stands still while the process gets no processor, which is no hang of the product's.
        using var running = new TickingClock(hurries: () => true);
        using var patience = new CancellationTokenSource(HangsAfter, running);
        List<ShotRecord> journal = [];
        try
        {
            await product.StartAgentAsync(patience.Token);
            await product.StartGatewayAsync().WaitAsync(patience.Token);
            await SettleAsync(patience.Token);
            foreach (Attempt attempt in attempts)
            {
                patience.CancelAfter(HangsAfter);
                await PlayAsync(attempt, patience.Token).WaitAsync(patience.Token);
            }

            await RequireRecoveryAsync(recovery, patience.Token);
            await product.Client.AbortAsync("The round is over.", patience.Token);
            referee.JudgeOutputs(await SettleAsync(patience.Token));
            foreach (Shot shot in await product.Client.ListShotsAsync("", patience.Token))
            {
                journal.Add(await product.Client.GetShotAsync(shot.Id, patience.Token));
            }

            referee.JudgeJournal(journal);
        }
        catch (OperationCanceledException) when (patience.IsCancellationRequested)
        {
            referee.Report(Promise.NoHang, $"the gateway stays at {product.Core.Status.Current}");
        }

        Shot[] shots = [.. journal.Select(record => record.Shot).Where(shot => attempts.Exists(attempt => attempt.Label == shot.Label))];
        return new Outcome(
            [.. referee.Findings], [.. _struck.Where(struck => attempts.Contains(struck)).Select(struck => struck.Fault.Kind)], shots);
    }

    /// <summary>A gateway that refuses everything breaks no other promise. The last fault may still spoil a try.</summary>
    private async Task RequireRecoveryAsync(Attempt recovery, CancellationToken patience)
    {
        int tries = 0;
        do
        {
            await PlayAsync(recovery with { Label = $"{recovery.Label} {++tries}" }, patience).WaitAsync(patience);
        }
        while (referee.Current.Told?.State != ShotState.Done);
    }

    private async Task PlayAsync(Attempt attempt, CancellationToken patience)
    {
        FaultKind kind = attempt.Fault.Kind;
        var client = new Operator(referee.Begin(attempt), injector, bench.Simulator, sabotage);
        using var killed = CancellationTokenSource.CreateLinkedTokenSource(patience);
        injector.Outage = fault => _repair = Break(fault, killed, patience);
        injector.Begin(attempt.Fault);
        await IgnoreRefusalAsync(client.PlayAsync(product.Client, killed.Token), killed.Token);
        injector.End();
        await _repair;
        referee.JudgeOutputs(await SettleAsync(patience));
        if (kind is FaultKind.RepeatedRequests or FaultKind.KilledGateway)
        {
            await IgnoreRefusalAsync(client.RepeatAsync(product.Client, patience), CancellationToken.None);
            referee.JudgeOutputs(await SettleAsync(patience));
        }

        if (bench.Apparatus.Shot.ExternalTrigger)
        {
            // The lab's cycle goes on, and its next edge must find nothing armed.
            bench.Simulator.SendTrigger();
        }

        if (injector.Struck || kind is FaultKind.None or FaultKind.VanishedClient or FaultKind.MissingTrigger or >= FaultKind.RepeatedRequests)
        {
            _struck.Add(attempt);
        }
    }

    /// <summary>Waits until the shot has ended and both outputs are known, clearing faults as someone at the bench would.</summary>
    private async Task<GatewayStatus> SettleAsync(CancellationToken patience)
    {
        while (true)
        {
            GatewayStatus status = await product.Core.Status.WaitAsync(AtRest, patience);
            if (status.Blockers.Count == 0)
            {
                return status;
            }

            if ((await product.Client.ClearFaultAsync(patience)).Blockers.Count > 0)
            {
                await Task.Delay(Installation.ReplyTimeout / 5, patience);
            }
        }
    }

    private GatewayStatus? AtRest() =>
        product.Core.Status.Current is { Owner: "", Shot: null or { State: ShotState.Holding or >= ShotState.Done } } now ? now : null;

    /// <summary>Breaks something at once, and gives the task that mends it.</summary>
    private Task Break(Fault fault, CancellationTokenSource killed, CancellationToken patience)
    {
        Emulator instrument = fault.OnCoil ? bench.Simulator.Coil : bench.Simulator.Lattice;
        Endpoint port = fault.OnCoil ? bench.CoilPort : bench.LatticePort;

        // From a moment, which a retry bridges, to longer than all retries.
        Task pause = Task.Delay(Installation.ReplyTimeout * (0.1 + (fault.Detail / 2 % 5)), patience);
        Task Later(Func<Task> mend) => Task.Run(async () =>
        {
            await pause;
            await mend();
        }, patience);

        switch (fault.Kind)
        {
            case FaultKind.UnpluggedPort:
                port.Unplug();
                return Later(() => Task.Run(port.Plug, patience));
            case FaultKind.InstrumentRestart:
                referee.CutPower(instrument);
                return injector.Booting[instrument] = pause;
            case FaultKind.AgentRestart:
                product.KillAgent();
                return Later(() => product.StartAgentAsync(patience));
            case FaultKind.BrokerRestart:
                Task stopped = bench.Broker.StopAsync();
                return Later(async () =>
                {
                    await stopped;
                    await bench.Broker.RestartAsync();
                    injector.Attach(bench.Broker.Server);
                });
            case FaultKind.KilledGateway:
                _ = killed.CancelAsync();
                product.KillGateway();
                return Task.Run(product.StartGatewayAsync, patience);
            default:
                return product.Client.AbortAsync("Someone pressed the button.", patience);
        }
    }
}
