using System.Diagnostics;
using Bridge.DeviceGateway.Client;
using Bridge.DeviceGateway.Options;
using Bridge.Hil.Fixtures;
using Bridge.Lab.Simulated;
using Bridge.Protos.V1;
using static Bridge.Hil.Service.Shots;

namespace Bridge.Hil.Service;

// Memory and handles belong to the whole process, so no other test may run meanwhile.
[CollectionDefinition(nameof(CompetingClientsTests), DisableParallelization = true)]
[Collection(nameof(CompetingClientsTests))]
public sealed class CompetingClientsTests
{
    private const int Clients = 20;

    [Fact]
    public async Task Twenty_clients_fire_1000_shots_one_owner_at_a_time_with_flat_memory_and_handles()
    {
        using var folder = new TempFolder();
        var apparatus = Benches.With(Benches.Keysight, "tcp", Benches.Xrf, "tcp");
        var options = new GatewayOptions(apparatus with { Shot = apparatus.Shot with { HoldMs = 0, ReturnMs = 0.05 } })
        {
            JournalPath = folder.PathOf("shots.db"),
        };
        await using var lab = await SimulatedLab.StartAsync(options, new BenchOptions(), Token);
        int owners = 0;

        // Each turn is a new connection, so that whatever a client leaves behind adds up.
        async Task<(long Bytes, int Handles)> CompeteAsync(int turns)
        {
            await Task.WhenAll(Enumerable.Range(0, Clients).Select(number => Task.Run(async () =>
            {
                for (int turn = 0; turn < turns; turn++)
                {
                    using var client = new GatewayClient(lab.Host.Url);
                    await using var lease = await client.LongLeaseAsync($"client {number}");
                    Assert.Equal(1, Interlocked.Increment(ref owners));
                    await lease.PlayAsync(Ramp(20, trap: 1 + (number / 500.0)), null, $"client {number}", null, Token);
                    Interlocked.Decrement(ref owners);
                }
            })));
            using var process = Process.GetCurrentProcess();
            return (GC.GetTotalMemory(forceFullCollection: true), process.HandleCount);
        }

        var early = await CompeteAsync(turns: 10);
        var late = await CompeteAsync(turns: 40);

        TestContext.Current.TestOutputHelper!.WriteLine($"After 200 shots {early}; after 1,000 {late}.");
        var shots = lab.Host.Core.Journal.List();
        Assert.Equal((1000, 1000), (shots.Count, lab.Bench.Simulator.ShotCount));
        Assert.All(shots, shot => Assert.Equal((ShotState.Done, shot.Label), (shot.State, shot.Owner)));
        Assert.True(late.Bytes - early.Bytes < 4 << 20, $"The heap grew from {early.Bytes} to {late.Bytes} bytes.");
        Assert.True(late.Handles - early.Handles <= 2 * Clients, $"Open handles grew from {early.Handles} to {late.Handles}.");
    }
}
