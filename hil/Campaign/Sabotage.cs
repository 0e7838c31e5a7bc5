using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Drivers;
using Bridge.DeviceGateway.Errors;

namespace Bridge.Hil.Campaign;

/// <summary>A safeguard that the campaign takes away from outside, to show that it would notice the loss.</summary>
internal enum Sabotage
{
    None,

    /// <summary>Gateway and agents are given limits that nothing reaches.</summary>
    NoLimitCheck,

    /// <summary>One step of each table is lost where no read-back sees it, and the instruments claim to have verified them.</summary>
    NoReadBack,

    /// <summary>The gateway's instruments keep it to themselves when their settings have changed since arming.</summary>
    NoWatchOnSettings,

    /// <summary>The gateway sees every request under a new id.</summary>
    NoDuplicateCheck,

    /// <summary>The gateway's instruments claim to be disarmed, and are not told.</summary>
    NoDisarming,

    /// <summary>The gateway's instruments claim to be safe, and are only disarmed.</summary>
    NoSafeLevel,

    /// <summary>The gateway bears any silence while armed, and is left with the time-outs of its links.</summary>
    NoSilenceWatch,

    /// <summary>An upload is never given up, and making either output safe waits for it.</summary>
    NoIndependentOutputs,

    /// <summary>The gateway is not told that the bench has an interlock.</summary>
    NoInterlock,

    /// <summary>The second gateway passes for the first, and sees none of its lock files.</summary>
    NoClaim,

    /// <summary>The clock in which replies are late stands still.</summary>
    NoTimeouts,

    /// <summary>The journal is kept in memory.</summary>
    NoJournalFile,
}

/// <summary>An instrument as the gateway gets it, less one safeguard.</summary>
/// <param name="inner">The real one.</param>
/// <param name="sabotage">What is taken away.</param>
/// <param name="turn">Shared by both instruments of a gateway.</param>
internal sealed class SabotagedInstrument(IInstrument inner, Sabotage sabotage, SemaphoreSlim turn) : InstrumentWrapper(inner)
{
    private PlayState _expected;

    public override Task UploadAsync(Table table, CancellationToken cancellation)
    {
        _expected = PlayState.Armed;
        table = sabotage == Sabotage.NoReadBack ? WithoutOneStep(table) : table;
        cancellation = sabotage == Sabotage.NoIndependentOutputs ? CancellationToken.None : cancellation;
        return InTurnAsync(() => base.UploadAsync(table, cancellation));
    }

    public override Task TriggerAsync(CancellationToken cancellation)
    {
        _expected = PlayState.Finished;
        return base.TriggerAsync(cancellation);
    }

    public override async Task<PlayState> ReadStateAsync(CancellationToken cancellation)
    {
        try
        {
            return await base.ReadStateAsync(cancellation);
        }
        catch (InstrumentException error) when (sabotage == Sabotage.NoWatchOnSettings && error.Fault == InstrumentFault.Mismatch)
        {
            return _expected;
        }
    }

    public override Task<string> VerifyAsync(Table table, CancellationToken cancellation) =>
        sabotage == Sabotage.NoReadBack ? Task.FromResult("nothing") : base.VerifyAsync(table, cancellation);

    public override Task DisarmAsync(CancellationToken cancellation) =>
        sabotage == Sabotage.NoDisarming ? Task.CompletedTask : base.DisarmAsync(cancellation);

    public override Task MakeSafeAsync(CancellationToken cancellation) =>
        sabotage == Sabotage.NoSafeLevel ? base.DisarmAsync(cancellation) : InTurnAsync(() => base.MakeSafeAsync(cancellation));

    // The step before it takes its place.
    private static Table WithoutOneStep(Table table)
    {
        Step[] steps = [.. table.Steps];
        steps[10] = steps[10] with { Code = steps[9].Code };
        return new Table(table.SampleNs, table.Offset, table.Scale, steps);
    }

    private async Task InTurnAsync(Func<Task> call)
    {
        if (sabotage != Sabotage.NoIndependentOutputs)
        {
            await call();
            return;
        }

        await turn.WaitAsync();
        try
        {
            await call();
        }
        finally
        {
            turn.Release();
        }
    }
}
