using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Journal;
using Bridge.Hil.Fixtures;
using Bridge.Lab.Simulated;
using Bridge.Protos.V1;
using static Bridge.Hil.Service.Shots;

namespace Bridge.Hil.Service;

/// <summary>What only a real process can suffer, judged from the emulators' side.</summary>
public sealed class ProcessTests : IAsyncLifetime
{
    private readonly TempFolder _folder = new();
    private EmulatedBench _bench = null!;
    private string _apparatus = "";

    // Set it to a lattice driver's name to kill the gateway at every message of a shot, which takes minutes.
    private static string? Everywhere => Environment.GetEnvironmentVariable("BECBRIDGE_KILL_EVERYWHERE");

    private string Journal => _folder.PathOf("shots.db");

    public async ValueTask InitializeAsync()
    {
        string lattice = Everywhere ?? Benches.Sweeper;
        _bench = await EmulatedBench.StartAsync(
            Benches.With(Benches.Keysight, "tcp", lattice, "serial"), new BenchOptions { Clock = TimeProvider.System });
        _apparatus = _folder.Write(
            "apparatus.toml",
            Benches.Toml(Benches.Keysight, _bench.CoilPort.Link.OriginalString, lattice, _bench.LatticePort.Link.OriginalString)
                + Benches.BusyMachine);
    }

    [Fact]
    public async Task After_kill_9_the_journal_is_whole_and_truthful_and_the_outputs_are_made_safe()
    {
        var gateway = await ServeProcess.StartAsync(_apparatus, Journal);
        try
        {
            var (messages, trigger) = await PlayAndKillAsync(gateway, int.MaxValue);
            int[] points = Everywhere is null
                ? [messages / 3, trigger - 6, trigger, int.MaxValue]
                : [.. Enumerable.Range(1, messages), int.MaxValue];
            long id = 1;
            foreach (int point in points)
            {
                gateway.Dispose();
                gateway = await ServeProcess.StartAsync(_apparatus, Journal);
                AssertSafe(await gateway.Client.StatusAsync(Token));
                int before = _bench.Simulator.ShotCount;
                await PlayAndKillAsync(gateway, point);
                Assert.InRange(_bench.Simulator.ShotCount - before, 0, 1);
                Assert.NotEqual(_bench.Simulator.ShotCount == before ? Fired.Yes : Fired.No, ShotOnDisk(++id).Fired);
            }

            gateway.Dispose();
            gateway = await ServeProcess.StartAsync(_apparatus, Journal);
            AssertSafe(await gateway.Client.StatusAsync(Token));
            var shots = await gateway.Client.ListShotsAsync("", Token);
            Assert.Equal(Enumerable.Repeat(ShotState.Interrupted, points.Length + 1), shots.Select(shot => shot.State));
            TestContext.Current.TestOutputHelper!.WriteLine($"{shots.Count} kills: {string.Join(" ", shots.CountBy(shot => shot.Reason))}");
        }
        finally
        {
            gateway.Dispose();
        }
    }

    [Fact]
    public async Task A_full_disk_stops_arming_until_there_is_room_and_a_terminated_gateway_leaves_safe_outputs()
    {
        using var gateway = await ServeProcess.StartAsync(_apparatus, Journal);
        var lease = await gateway.Client.LongLeaseAsync();
        Task LimitFiles(string bytes) => ServeProcess.RunAsync("prlimit", ["--pid", $"{gateway.Process.Id}", $"--fsize={bytes}:"]);
        void FillDisk(Shot verified) => LimitFiles($"{new FileInfo($"{Journal}-wal").Length}").Wait(Token);

        var error = await Assert.ThrowsAsync<GatewayException>(() => lease.PlayAsync(Ramp(), Hold, FillDisk));

        Assert.Equal(Reasons.JournalFailed, error.Reason);
        AssertSafe(await gateway.Client.AbortAsync("", Token));
        Assert.Single((await gateway.Client.ClearFaultAsync(Token)).Blockers);
        Assert.Equal(Reasons.Blocked, (await Assert.ThrowsAsync<GatewayException>(() => lease.PlayAsync(Ramp()))).Reason);
        Assert.Equal(0, _bench.Simulator.ShotCount);

        await LimitFiles("unlimited");
        Assert.Empty((await gateway.Client.ClearFaultAsync(Token)).Blockers);
        await lease.PlayAsync(Ramp(), Hold);
        await lease.DisposeAsync();
        await ServeProcess.RunAsync("bash", ["-c", $"kill -TERM {gateway.Process.Id}"]);
        await gateway.Process.WaitForExitAsync(Token);

        Assert.Equal((0, 0, 0), (gateway.Process.ExitCode, _bench.Simulator.CommandAmps, _bench.Simulator.CommandDepthEr));
        Assert.Equal((ShotState.Faulted, Fired.No, Fired.Yes), (ShotOnDisk(1).State, ShotOnDisk(1).Fired, ShotOnDisk(2).Fired));
        Assert.Contains("\"ShotId\":1,\"State\":\"faulted\"", await gateway.Log, StringComparison.Ordinal);
    }

    public async ValueTask DisposeAsync()
    {
        await _bench.DisposeAsync();
        _folder.Dispose();
    }

    /// <summary>Kills the gateway as an instrument executes the given message of a shot, or else while the shot holds 40 A.</summary>
    private async Task<(int Messages, int Trigger)> PlayAndKillAsync(ServeProcess gateway, int fatalMessage)
    {
        var (messages, trigger) = (0, 0);
        var lease = await gateway.Client.LongLeaseAsync();
        _bench.Simulator.Coil.Interceptor = _bench.Simulator.Lattice.Interceptor = (message, execute) =>
        {
            // Until its shot is in the journal, the gateway is only asking for signs of life.
            int count = Volatile.Read(ref messages) > 0 || HasLiveShot() ? Interlocked.Increment(ref messages) : 0;
            trigger = message.StartsWith("*TRG", StringComparison.Ordinal) ? count : trigger;
            if (count == fatalMessage)
            {
                gateway.Process.Kill();
            }

            return execute(message);
        };
        var error = await Record.ExceptionAsync(() => lease.PlayAsync(Ramp(), Hold));
        Assert.True(error is null or GatewayException { Reason: "" }, error?.Message);
        gateway.Process.Kill();
        await gateway.Process.WaitForExitAsync(Token);
        await lease.DisposeAsync();
        _bench.Simulator.Coil.Interceptor = _bench.Simulator.Lattice.Interceptor = null;
        return (messages, trigger);
    }

    private bool HasLiveShot()
    {
        using var reader = JournalReader.Open(Journal);
        return reader.Unfinished().Count > 0;
    }

    private Shot ShotOnDisk(long id)
    {
        var database = JournalDatabase.OpenForReading(Journal);
        using var reader = new JournalReader(database);
        Assert.Equal(["ok"], database.Query("PRAGMA integrity_check", row => row.GetString(0)));
        return reader.Record(id)!.Shot;
    }

    private void AssertSafe(GatewayStatus status)
    {
        Assert.All(status.Devices, device => Assert.True(device.Output == OutputState.Safe, device.Problem));
        Assert.Equal((0, 0), (_bench.Simulator.CommandAmps, _bench.Simulator.CommandDepthEr));
        Assert.DoesNotContain(_bench.Simulator.TakeIncidents(), incident => incident.BreaksLimit);
    }
}
