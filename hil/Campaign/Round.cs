using System.Collections.Concurrent;
using Bridge.DeviceGateway.Errors;
using Bridge.Lab.Simulated;
using Bridge.Protos.V1;

namespace Bridge.Hil.Campaign;

/// <summary>What came of some shots.</summary>
/// <param name="Findings">The broken promises.</param>
/// <param name="Struck">For each shot, the faults that met it.</param>
/// <param name="Shots">The shots that the journal has.</param>
internal sealed record Outcome(IReadOnlyList<Finding> Findings, IReadOnlyList<FaultKind[]> Struck, IReadOnlyList<Shot> Shots);

/// <summary>One seed's shots, on a bench and a journal of their own.</summary>
internal sealed class Round(Scene scene)
{
    private readonly List<FaultKind[]> _struck = [];

    private Installation Product => scene.Product;

    private Referee Referee => scene.Referee;

    // Without time-outs a hang is certain, and need not be waited out for so long.
    private TimeSpan HangsAfter => TimeSpan.FromSeconds(scene.Sabotage == Sabotage.NoTimeouts ? 15 : 180);

    public static async Task<Outcome> RunAsync(Script script, Sabotage sabotage = Sabotage.None)
    {
        var injector = new Injector();
        await using EmulatedBench bench = await EmulatedBench.StartAsync(script.Apparatus, new BenchOptions { Wire = injector.Wire });
        injector.Attach(bench);
        using var clocks = new Clocks { LinksStand = sabotage == Sabotage.NoTimeouts };
        using Door? door = script.HasInterlock ? new Door(bench.Broker, clocks.Gateway) : null;
        await using var product = new Installation(bench, clocks, script.HasInterlock, sabotage);
        var referee = new Referee(bench.Simulator, script.Apparatus, script.Attempts[0]);
        injector.JumpedBlindly = referee.ExcuseSupplyVoltage;
        try
        {
            return await new Round(new Scene(bench, product, injector, referee, clocks, door, sabotage)).PlayAsync(script);
        }
        finally
        {
            clocks.LinksStand = false;
            clocks.LinksHurry = true;
        }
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

    private async Task<Outcome> PlayAsync(Script script)
    {
        // This clock stands still while the process gets no processor, which is no hang of the product's.
        using var running = new TickingClock(pace: () => 1);
        using var patience = new CancellationTokenSource(Timeout.InfiniteTimeSpan, running);
        List<ShotRecord> journal = [];
        try
        {
            patience.CancelAfter(TimeSpan.FromMinutes(3));
            await Product.StartAgentAsync(patience.Token);
            await Product.StartGatewayAsync().WaitAsync(patience.Token);
            scene.Clocks.IsArmed = () => Product.Core.Status.Current.Shot?.State is >= ShotState.Arming and <= ShotState.Holding;
            await SettleAsync(patience.Token);

            // One finding is enough to show that a missing safeguard is noticed.
            foreach (Attempt attempt in script.Attempts.TakeWhile(_ => scene.Sabotage == Sabotage.None || Referee.Findings.IsEmpty))
            {
                patience.CancelAfter(HangsAfter);
                _struck.Add(await PlayAsync(attempt, patience.Token).WaitAsync(patience.Token));
            }

            await RequireRecoveryAsync(script.Recovery, patience.Token);
            await Product.Client.AbortAsync("The round is over.", patience.Token);
            Referee.JudgeOutputs(await SettleAsync(patience.Token));
            foreach (Shot shot in await Product.Client.ListShotsAsync("", patience.Token))
            {
                journal.Add(await Product.Client.GetShotAsync(shot.Id, patience.Token));
            }

            Referee.JudgeJournal(journal);
        }
        catch (OperationCanceledException) when (patience.IsCancellationRequested)
        {
            Referee.Report(Promise.NoHang, $"the gateway stays at {Product.Core.Status.Current}");
        }

        bool IsScripted(Shot shot) => script.Attempts.Exists(attempt => attempt.Label == shot.Label);
        return new Outcome([.. Referee.Findings], _struck, [.. journal.Select(record => record.Shot).Where(IsScripted)]);
    }

    /// <summary>A gateway that refuses everything breaks no other promise. The last fault may still spoil a try.</summary>
    private async Task RequireRecoveryAsync(Attempt recovery, CancellationToken patience)
    {
        int tries = 0;
        do
        {
            await PlayAsync(recovery with { Label = $"{recovery.Label} {++tries}" }, patience).WaitAsync(patience);
        }
        while (Referee.Current.Told?.State != ShotState.Done);
    }

    /// <summary>Gives the faults that struck.</summary>
    private async Task<FaultKind[]> PlayAsync(Attempt attempt, CancellationToken patience)
    {
        Sighting sighting = Referee.Begin(attempt);
        var client = new Operator(scene, sighting);
        using var killed = CancellationTokenSource.CreateLinkedTokenSource(patience);
        var outages = new Outages(scene, attempt, killed, patience);
        ConcurrentDictionary<Fault, Task> repairs = [];
        scene.Clocks.LinksHurry = false;
        scene.Clocks.GatewayHurries = false;
        scene.Injector.Striking = (fault, stage) =>
        {
            scene.Clocks.LinksHurry = true;
            repairs[fault] = fault.IsOutage ? outages.Break(fault, stage) : Task.CompletedTask;
        };

        if (attempt.Faults is [{ Kind: FaultKind.OpenInterlock, Stage: Stage.Upload } opening])
        {
            // The door is open before the shot is asked for.
            await (repairs[opening] = outages.Break(opening, Stage.Upload));
            sighting.Barred = true;
        }

        scene.Injector.Begin(attempt.Faults.Except(repairs.Keys));
        await IgnoreRefusalAsync(client.PlayAsync(Product.Client, killed.Token), killed.Token);
        scene.Injector.End();
        await Task.WhenAll(repairs.Values);
        scene.Door?.Say(Door.Closed);
        Referee.JudgeOutputs(await SettleAsync(patience));
        if (attempt.Has(FaultKind.RepeatedRequests) || attempt.Has(FaultKind.KilledGateway))
        {
            await IgnoreRefusalAsync(client.RepeatAsync(Product.Client, patience), CancellationToken.None);
            Referee.JudgeOutputs(await SettleAsync(patience));
        }

        Referee.SendUnaskedEdge();
        return [.. attempt.Faults.Where(fault => !fault.IsInjected || repairs.ContainsKey(fault)).Select(fault => fault.Kind)];
    }

    /// <summary>Waits until the shot has ended and both outputs are known, clearing faults as someone at the bench would.</summary>
    private async Task<GatewayStatus> SettleAsync(CancellationToken patience)
    {
        while (true)
        {
            GatewayStatus status = await Product.Core.Status.WaitAsync(AtRest, patience);
            if (status.Blockers.Count == 0)
            {
                return status;
            }

            if ((await Product.Client.ClearFaultAsync(patience)).Blockers.Count > 0)
            {
                await Task.Delay(Clocks.HurriedTimeout / 5, patience);
            }
        }
    }

    private GatewayStatus? AtRest() =>
        Product.Core.Status.Current is { Owner: "", Shot: null or { State: ShotState.Holding or >= ShotState.Done } } now ? now : null;
}
