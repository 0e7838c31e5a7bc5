using Bridge.Protos.V1;

namespace Bridge.DeviceGateway.Outputs;

/// <summary>The coil and the lattice. They are on separate links, so one never waits for the other.</summary>
internal sealed class OutputPair(Output coil, Output lattice) : IAsyncDisposable
{
    public Output Coil => coil;

    public Output Lattice => lattice;

    public IReadOnlyList<Output> Both { get; } = [coil, lattice];

    public bool AreSafe => Both.All(output => output.State == OutputState.Safe);

    /// <summary>Both have started for their safe level when this returns. The task ends when each is safe, or unknown.</summary>
    public Task MakeSafeAsync() => Task.WhenAll(coil.MakeSafeAsync(), lattice.MakeSafeAsync());

    public async ValueTask DisposeAsync()
    {
        await coil.DisposeAsync();
        await lattice.DisposeAsync();
    }
}
