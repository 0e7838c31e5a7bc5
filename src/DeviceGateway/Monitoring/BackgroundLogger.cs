using Microsoft.Extensions.Logging;

namespace Bridge.DeviceGateway.Monitoring;

/// <summary>Puts any logger behind a <see cref="BackgroundQueue"/>.</summary>
internal sealed class BackgroundLogger(ILogger inner, BackgroundQueue queue) : ILogger
{
    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => inner.BeginScope(state);

    public bool IsEnabled(LogLevel logLevel) => inner.IsEnabled(logLevel);

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
        queue.Add(() => inner.Log(logLevel, eventId, state, exception, formatter));
}
