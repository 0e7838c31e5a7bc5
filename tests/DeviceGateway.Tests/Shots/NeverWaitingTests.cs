using Bridge.Apparatus;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Tests.Rigs;
using Bridge.Protos.V1;
using Microsoft.Extensions.Logging;

namespace Bridge.DeviceGateway.Tests.Shots;

/// <summary>Going safe waits for no log, disk or other instrument. Each of them here hangs until the output is safe.</summary>
public sealed class NeverWaitingTests
{
    // Only a gateway that waits for ever takes this long.
    private static readonly TimeSpan Never = TimeSpan.FromSeconds(40);

    private static readonly ApparatusSettings External =
        Samples.Apparatus with { Shot = Samples.Apparatus.Shot with { ExternalTrigger = true, TriggerTimeoutS = 86_400 } };

    [Theory]
    [InlineData("coil", true)]
    [InlineData("lattice", true)]
    [InlineData("coil", false)]
    public async Task An_output_goes_safe_while_the_other_instrument_takes_a_long_table(string quick, bool aborted)
    {
        await using var rig = await Rig.StartAsync();
        await rig.PlayAsync();
        var (free, busy) = quick == "coil" ? (rig.Coil, rig.Lattice) : (rig.Lattice, rig.Coil);
        var tableSent = new TaskCompletionSource();
        var begun = new TaskCompletionSource();
        busy.Before = (call, _) => call == "upload" && begun.TrySetResult() ? tableSent.Task : Task.CompletedTask;
        free.Before = async (call, _) =>
        {
            if (call == "upload" && !aborted)
            {
                await begun.Task;
                throw new InstrumentException(InstrumentFault.Refused, "No.");
            }
        };
        var upload = rig.UploadAsync();
        await begun.Task;

        try
        {
            _ = aborted ? rig.AbortAsync() : Task.CompletedTask;
            await SafeAsync(rig, quick);
            Assert.Equal((true, false), (free.IsSafe, busy.IsSafe));
        }
        finally
        {
            tableSent.SetResult();
        }

        await Assert.ThrowsAnyAsync<Exception>(() => upload);
        rig.AssertSafe();
    }

    [Theory]
    [InlineData("armed")]
    [InlineData("writing a trigger")]
    [InlineData("writing a new shot")]
    [InlineData("resting")]
    public async Task An_abort_does_not_wait_for_the_disk(string situation)
    {
        await using var rig = await Rig.StartAsync();
        long id = situation is "armed" or "writing a trigger" ? await rig.ArmedAsync() : (await rig.PlayAsync()).Id;
        int plays = rig.Coil.Plays;
        Task request;
        Task abort;
        using (new HungDisk(rig.Gateway))
        {
            request = situation switch
            {
                "writing a trigger" => Task.Run(() => rig.TriggerAsync(id), Rig.Token),
                "writing a new shot" => Task.Run(() => rig.UploadAsync(), Rig.Token),
                _ => Task.CompletedTask,
            };
            abort = Task.Run(() => rig.AbortAsync(Rig.NewId()), Rig.Token);

            await SafeAsync(rig, "coil");
            await SafeAsync(rig, "lattice");
        }

        await abort;
        await Record.ExceptionAsync(() => request);
        Assert.Equal(plays, rig.Coil.Plays);
    }

    [Fact]
    public async Task After_an_edge_the_generator_is_disarmed_and_a_hold_ends_on_time_while_the_disk_hangs()
    {
        await using var rig = await Rig.StartAsync(External);
        long id = await rig.ArmedAsync(rig.Request(ending: Ending.Hold));
        using (new HungDisk(rig.Gateway))
        {
            rig.Coil.Edge();
            rig.Lattice.Edge();

            await rig.PassTimeAsync(SafeAsync(rig, "coil"));

            Assert.Equal(["arm", "disarm", "safe"], rig.Coil.Calls[^3..]);
        }

        var shot = await rig.EndAsync(id);
        Assert.Equal((ShotState.Done, Fired.Yes), (shot.State, shot.Fired));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_lapsed_lease_makes_safe_whether_the_log_is_paused_or_broken(bool paused)
    {
        using var log = new BadLog(paused);
        await using var rig = await Rig.StartAsync(options => options with { Logging = log });
        await rig.PlayAsync();
        log.GoBad();

        try
        {
            _ = Task.Run(() => rig.Clock.Advance(TimeSpan.FromSeconds(Rig.LeaseS + 1)), Rig.Token);
            await SafeAsync(rig, "coil");
            await SafeAsync(rig, "lattice");
            rig.AssertSafe();
        }
        finally
        {
            log.Dispose();
        }
    }

    private static Task<GatewayStatus> SafeAsync(Rig rig, string device) => rig
        .UntilAsync(status => status.Devices.Single(entry => entry.Device == device).Output == OutputState.Safe)
        .WaitAsync(Never, Rig.Token);

    private sealed class BadLog(bool pauses) : ILoggerFactory, ILogger
    {
        private readonly TaskCompletionSource _mended = new();
        private volatile bool _bad;

        public void GoBad() => _bad = true;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
        {
            if (_bad && !_mended.Task.IsCompleted)
            {
                (pauses ? _mended.Task : throw new IOException("No space left on device")).Wait();
            }
        }

        public bool IsEnabled(LogLevel logLevel) => true;

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public ILogger CreateLogger(string categoryName) => this;

        public void AddProvider(ILoggerProvider provider) => throw new NotSupportedException();

        public void Dispose() => _mended.TrySetResult();
    }
}
