using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using Bridge.DeviceGateway.Tests.Rigs;
using Microsoft.Extensions.Logging;

namespace Bridge.DeviceGateway.Tests.Monitoring;

public sealed class TelemetryTests
{
    [Fact]
    public async Task Outcomes_refusals_and_failures_are_counted_and_logged_with_their_fields()
    {
        var log = new Log();
        await using var rig = await Rig.StartAsync(options => options with { Logging = log });
        var counted = new ConcurrentQueue<string>();
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Meter == rig.Gateway.Telemetry.Meter)
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<long>(
            (instrument, value, tags, _) => counted.Enqueue($"{instrument.Name} {tags[0].Value} {value}"));
        listener.Start();

        await rig.PlayAsync();
        await Record.ExceptionAsync(() => rig.UploadAsync(rig.Request(Samples.Rows((0, 1, 2), (10, 1, 2)))));
        rig.Coil.FailAt("verify");
        await Record.ExceptionAsync(() => rig.UploadAsync());
        const string Faulted = "Warning ShotId=2 State=faulted Reason=The coil failed: No reply to verify.";
        await log.HasAsync(Faulted).WaitAsync(TimeSpan.FromMinutes(1), Rig.Token);

        string[] expected = ["shots done", "refusals lattice.max_depth_er", "device.failures coil", "shots faulted"];
        Assert.Equal(expected.Select(count => $"becbridge.{count} 1"), counted);
        Assert.Contains(Faulted, log.Lines);
        Assert.DoesNotContain(log.Lines, line => line.Contains(rig.LeaseId, StringComparison.Ordinal)
            || line.StartsWith("Critical", StringComparison.Ordinal));
    }

    [Fact]
    public async Task An_instrument_that_cannot_be_claimed_is_made_safe_with_a_warning()
    {
        using var folder = new TempFolder();
        var log = new Log();
        var rig = await Rig.StartAsync(options => options with { Logging = log, ClaimFolder = folder.PathOf("absent") });
        await using (rig)
        {
            await log.HasAsync("Information Device=coil").WaitAsync(TimeSpan.FromMinutes(1), Rig.Token);

            Assert.True(rig.Coil.IsSafe);
            Assert.Equal(2, log.Lines.Count(line => line.Contains("could not be claimed", StringComparison.Ordinal)));
        }
    }

    [Fact]
    public async Task An_overdue_reply_shows_in_the_status_and_costs_a_slow_instrument_no_shot()
    {
        Action<string>? overdue = null;
        await using var rig = await Rig.StartAsync(options => options with
        {
            OpenInstrument = (device, context) =>
            {
                overdue ??= context.Overdue;
                return options.OpenInstrument(device, context);
            },
        });
        var answer = new TaskCompletionSource();
        var uploading = rig.Coil.HangAt("upload", answer.Task);
        var playing = rig.PlayAsync();
        await uploading;

        overdue!("No answer yet.");
        var meanwhile = rig.Status.Devices[0];
        answer.SetResult();
        await playing;

        Assert.False(meanwhile.Connected);
        Assert.Equal("No answer yet.", meanwhile.Problem);
        Assert.True(rig.Status.Devices[0].Connected);
        Assert.Equal(1, rig.Coil.Plays);
    }

    private sealed class Log : ILoggerFactory, ILogger
    {
        public ConcurrentQueue<string> Lines { get; } = new();

        /// <summary>Lines are written in the background.</summary>
        public async Task HasAsync(string line)
        {
            while (!Lines.Contains(line))
            {
                await Task.Delay(1, Rig.Token);
            }
        }

        void ILogger.Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
        {
            var fields = ((IEnumerable<KeyValuePair<string, object?>>)state!).Where(field => field.Key != "{OriginalFormat}");
            Lines.Enqueue($"{logLevel} {string.Join(' ', fields.Select(field => $"{field.Key}={field.Value}"))}");
        }

        public bool IsEnabled(LogLevel logLevel) => true;

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public ILogger CreateLogger(string categoryName) => this;

        public void AddProvider(ILoggerProvider provider) => throw new NotSupportedException();

        public void Dispose() => Lines.Clear();
    }
}
