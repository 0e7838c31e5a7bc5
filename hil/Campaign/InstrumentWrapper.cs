using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Drivers;

namespace Bridge.Hil.Campaign;

/// <summary>Passes everything on to another instrument. Override what should differ.</summary>
internal abstract class InstrumentWrapper(IInstrument inner) : IInstrument
{
    public Task<string> ConnectAsync(CancellationToken cancellation) => inner.ConnectAsync(cancellation);

    public virtual Task UploadAsync(Table table, CancellationToken cancellation) => inner.UploadAsync(table, cancellation);

    public virtual Task<string> VerifyAsync(Table table, CancellationToken cancellation) => inner.VerifyAsync(table, cancellation);

    public Task ArmAsync(Trigger trigger, CancellationToken cancellation) => inner.ArmAsync(trigger, cancellation);

    public virtual Task TriggerAsync(CancellationToken cancellation) => inner.TriggerAsync(cancellation);

    public virtual Task<PlayState> ReadStateAsync(CancellationToken cancellation) => inner.ReadStateAsync(cancellation);

    public virtual Task DisarmAsync(CancellationToken cancellation) => inner.DisarmAsync(cancellation);

    public virtual Task MakeSafeAsync(CancellationToken cancellation) => inner.MakeSafeAsync(cancellation);

    public ValueTask DisposeAsync() => inner.DisposeAsync();
}
