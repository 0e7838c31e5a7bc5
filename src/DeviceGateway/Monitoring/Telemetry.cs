using System.Diagnostics.Metrics;
using Bridge.DeviceGateway.Api;
using Bridge.Protos.V1;
using Microsoft.Extensions.Logging;

namespace Bridge.DeviceGateway.Monitoring;

/// <summary>The gateway's log lines and metrics. No lease id, token or password is ever handed to it.</summary>
internal sealed partial class Telemetry : IDisposable
{
    public const string MeterName = "Bridge.DeviceGateway";

    private readonly BackgroundQueue _lines = new();
    private readonly ILogger _logger;
    private readonly Counter<long> _shots;
    private readonly Histogram<double> _stateDuration;
    private readonly Counter<long> _refusals;
    private readonly Counter<long> _lapses;
    private readonly Counter<long> _deviceFailures;

    public Telemetry(ILoggerFactory logging, StatusBoard status)
    {
        _logger = new BackgroundLogger(logging.CreateLogger(MeterName), _lines);
        _shots = Meter.CreateCounter<long>("becbridge.shots", "{shot}", "Shots that have ended, by outcome.");
        _stateDuration = Meter.CreateHistogram<double>("becbridge.shot.state.duration", "s", "Time that a shot spent in each state.");
        _refusals = Meter.CreateCounter<long>("becbridge.refusals", "{waveform}", "Uploads refused, by the first limit broken.");
        _lapses = Meter.CreateCounter<long>("becbridge.lease.lapses", "{lease}", "Leases whose holder fell silent.");
        _deviceFailures = Meter.CreateCounter<long>("becbridge.device.failures", "{failure}", "Failed instrument calls, by device.");
        Meter.CreateObservableGauge(
            "becbridge.blockers", () => status.Current.Blockers.Count, "{blocker}", "What stops arming at present.");
    }

    public Meter Meter { get; } = new(MeterName);

    public void Moved(Shot shot, ShotState from, TimeSpan spent)
    {
        string state = shot.State.Word();
        _stateDuration.Record(spent.TotalSeconds, Tag("state", from.Word()));
        if (shot.State.IsFinal())
        {
            _shots.Add(1, Tag("outcome", state));
        }

        var level = shot.State.IsFailure()
            ? LogLevel.Warning
            : shot.State is ShotState.Armed or ShotState.Done ? LogLevel.Information : LogLevel.Debug;
        LogShot(level, shot.Id, state, shot.Reason);
    }

    public void Refused(Violation violation)
    {
        _refusals.Add(1, Tag("limit", violation.Limit));
        LogRefusal(violation.Limit, violation.Message);
    }

    public void Lapsed(string owner)
    {
        _lapses.Add(1);
        LogLapse(owner);
    }

    public void DeviceFailed(string device, string problem, bool isNews)
    {
        _deviceFailures.Add(1, Tag("device", device));
        LogDeviceFailure(isNews ? LogLevel.Error : LogLevel.Debug, device, problem);
    }

    [LoggerMessage(10, LogLevel.Information, "The {Device} is safe, and was read back")]
    public partial void MadeSafe(string device);

    [LoggerMessage(11, LogLevel.Error, "Nothing is armed until the journal works again: {Problem}")]
    public partial void JournalFailed(string problem);

    [LoggerMessage(12, LogLevel.Warning, "The interlock is {State}")]
    public partial void InterlockChanged(string state);

    [LoggerMessage(13, LogLevel.Warning, "Shot {ShotId} was interrupted when the gateway last ran")]
    public partial void FoundInterrupted(long shotId);

    [LoggerMessage(14, LogLevel.Information, "Shot {ShotId} has its measurement")]
    public partial void Measured(long shotId);

    [LoggerMessage(15, LogLevel.Warning, "A measurement was not attached: {Problem}")]
    public partial void MeasurementRefused(string problem);

    [LoggerMessage(16, LogLevel.Critical, "A defect in the gateway")]
    public partial void Defect(Exception error);

    [LoggerMessage(17, LogLevel.Error, "Nothing is armed: {Problem}")]
    public partial void FileChanged(string problem);

    [LoggerMessage(18, LogLevel.Warning, "{Problem}")]
    public partial void Unclaimed(string problem);

    [LoggerMessage(19, LogLevel.Warning, "The {Device} is late: {Problem}")]
    public partial void DeviceLate(string device, string problem);

    public void Dispose()
    {
        Meter.Dispose();
        _lines.Dispose();
    }

    private static KeyValuePair<string, object?> Tag(string name, string value) => new(name, value);

    [LoggerMessage(EventId = 1, Message = "Shot {ShotId} {State}. {Reason}")]
    private partial void LogShot(LogLevel level, long shotId, string state, string reason);

    [LoggerMessage(2, LogLevel.Information, "A waveform was refused for {Limit}: {Problem}")]
    private partial void LogRefusal(string limit, string problem);

    [LoggerMessage(3, LogLevel.Warning, "The lease of {Owner} lapsed")]
    private partial void LogLapse(string owner);

    [LoggerMessage(EventId = 4, Message = "The {Device} failed: {Problem}")]
    private partial void LogDeviceFailure(LogLevel level, string device, string problem);
}
