using System.Collections.Concurrent;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Drivers;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Links;

namespace Bridge.DeviceGateway.Tests.Rigs;

/// <summary>An instrument that notes each call, and fails or hangs where a test says.</summary>
internal sealed class ScriptedInstrument : IInstrument
{
    private readonly ConcurrentQueue<string> _calls = new();
    private volatile PlayState _state;

    public Func<string, CancellationToken, Task>? Before { get; set; }

    public Action? TriggerOutput { get; set; }

    public Action<Traffic>? Trace { get; set; }

    public Table? Table { get; private set; }

    public bool IsSafe { get; private set; }

    public int Plays { get; private set; }

    public string[] Calls => [.. _calls];

    public void Edge()
    {
        if (_state == PlayState.Armed)
        {
            (Plays, _state) = (Plays + 1, PlayState.Finished);
        }
    }

    public void Restart() => _state = PlayState.Idle;

    public void FailAt(params string[] calls) => Before = (call, _) =>
        calls.Contains(call) ? throw new InstrumentException(InstrumentFault.Timeout, $"No reply to {call}.") : Task.CompletedTask;

    /// <summary>Makes a call wait until it is cancelled, or until <paramref name="until"/>. The result ends when it has begun.</summary>
    public Task HangAt(string hanging, Task? until = null)
    {
        var begun = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Before = (call, cancellation) =>
            call == hanging && begun.TrySetResult()
                ? (until ?? new TaskCompletionSource().Task).WaitAsync(cancellation)
                : Task.CompletedTask;
        return begun.Task;
    }

    public async Task<string> ConnectAsync(CancellationToken cancellation)
    {
        await CallAsync("connect", () => { }, cancellation);
        return "scripted";
    }

    public Task UploadAsync(Table table, CancellationToken cancellation) =>
        CallAsync("upload", () => (Table, IsSafe, _state) = (table, false, PlayState.Idle), cancellation);

    public async Task<string> VerifyAsync(Table table, CancellationToken cancellation)
    {
        await CallAsync("verify", () => Assert.True(table.SameAs(Table)), cancellation);
        return "every entry";
    }

    public Task ArmAsync(Trigger trigger, CancellationToken cancellation) => CallAsync("arm", () => _state = PlayState.Armed, cancellation);

    public Task TriggerAsync(CancellationToken cancellation) => CallAsync("trigger", (Action)Edge + TriggerOutput, cancellation);

    public async Task<PlayState> ReadStateAsync(CancellationToken cancellation)
    {
        await (Before?.Invoke("state", cancellation) ?? Task.CompletedTask);
        return _state;
    }

    public Task DisarmAsync(CancellationToken cancellation) =>
        CallAsync("disarm", () => _state = _state == PlayState.Armed ? PlayState.Idle : _state, cancellation);

    public Task MakeSafeAsync(CancellationToken cancellation) =>
        CallAsync("safe", () => (IsSafe, _state) = (true, PlayState.Idle), cancellation);

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;

    private async Task CallAsync(string call, Action effect, CancellationToken cancellation)
    {
        _calls.Enqueue(call);
        if (_calls.Count > 100)
        {
            _calls.TryDequeue(out _);
        }

        Trace?.Invoke(new Traffic(Sent: true, call));
        await (Before?.Invoke(call, cancellation) ?? Task.CompletedTask);
        effect();
        Trace?.Invoke(new Traffic(Sent: false, "ok"));
    }
}
