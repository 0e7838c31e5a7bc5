using Bridge.Protos.V1;

namespace Bridge.DeviceGateway.Outputs;

/// <summary>The trap and the lattice. They are on separate links, so one never waits for the other.</summary>
internal sealed class OutputPair(Output trap, Output lattice) : IAsyncDisposable
{
    public Output Trap => trap;

    public Output Lattice => lattice;

    public IReadOnlyList<Output> Both { get; } = [trap, lattice];

    public bool AreSafe => Both.All(output => output.State == OutputState.Safe);

    /// <summary>Both have started for their safe level when this returns. The task ends when each is safe, or unknown.</summary>
    public Task MakeSafeAsync() => Task.WhenAll(trap.MakeSafeAsync(), lattice.MakeSafeAsync());

    public async ValueTask DisposeAsync()
    {
        await trap.DisposeAsync();
        await lattice.DisposeAsync();
    }
}
