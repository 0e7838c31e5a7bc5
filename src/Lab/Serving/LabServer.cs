namespace Bridge.Lab;

/// <summary>
/// A workflow that runs until it is stopped. Making one checks its inputs, and touches no instrument.
/// Disposing it makes its outputs safe.
/// </summary>
public abstract class LabServer : IAsyncDisposable
{
    private protected LabServer()
    {
    }

    /// <summary>A sentence for each real output that may be live at this moment, with its level. Any thread may ask.</summary>
    public virtual IReadOnlyList<string> LiveOutputs => [];

    /// <summary>Returns when it is ready, with where it can be reached.</summary>
    /// <param name="progress">Told what happens, for as long as it runs.</param>
    /// <param name="cancellation">Stops the start.</param>
    public abstract Task<WorkflowResult> StartAsync(IProgress<Update>? progress = null, CancellationToken cancellation = default);

    /// <summary>Makes its outputs safe, and stops.</summary>
    /// <exception cref="DeviceGateway.DeviceException">An output could not be confirmed safe.</exception>
    public abstract Task StopAsync();

    /// <summary>Stops as <see cref="StopAsync"/> does, but leaves it to <see cref="LiveOutputs"/> to say if that failed.</summary>
    public async ValueTask DisposeAsync()
    {
        await ReleaseAsync();
        GC.SuppressFinalize(this);
    }

    /// <summary>May be called more than once.</summary>
    private protected abstract ValueTask ReleaseAsync();
}
