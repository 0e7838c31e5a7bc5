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
