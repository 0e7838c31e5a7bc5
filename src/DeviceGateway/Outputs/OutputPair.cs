using Bridge.Protos.V1;

namespace Bridge.DeviceGateway.Outputs;

/// <summary>The coil and the lattice. They are on separate links, so one never waits for the other.</summary>
internal sealed class OutputPair(Output coil, Output lattice) : IAsyncDisposable
{
    public Output Coil => coil;

    public Output Lattice => lattice;

    public IReadOnlyList<Output> Both { get; } = [coil, lattice];

    public bool AreSafe => Both.All(output => output.State == OutputState.Safe);

    public void Mark(OutputState state) => coil.State = lattice.State = state;

    public Task MakeSafeAsync() => Task.WhenAll(Both.Select(output => Task.Run(output.MakeSafeAsync)));

    /// <summary>Works on both at once. The first to fail stops the other, and neither is still at work when this returns.</summary>
    public async Task ForBothAsync(Func<Output, CancellationToken, Task> work, CancellationToken cancellation)
    {
        using var failed = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        await Task.WhenAll(Both.Select(async output =>
        {
            try
            {
                await work(output, failed.Token);
            }
            catch (Exception error) when (error is not OperationCanceledException)
            {
                await failed.CancelAsync();
                throw;
            }
        }));
    }

    public async ValueTask DisposeAsync()
    {
        await coil.DisposeAsync();
        await lattice.DisposeAsync();
    }
}
