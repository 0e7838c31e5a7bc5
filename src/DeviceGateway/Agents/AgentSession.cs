using System.Security.Cryptography;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Mqtt;

namespace Bridge.DeviceGateway.Agents;

/// <summary>
/// Decides which requests count, so that none acts twice or late, and makes the instrument safe when a session ends.
/// A session opens with an id that was on offer and is never offered again, and its requests are numbered.
/// </summary>
internal sealed class AgentSession : IAsyncDisposable
{
    private static readonly TimeSpan SafeRetry = TimeSpan.FromSeconds(1);
    private readonly Lock _gate = new();
    private readonly AgentOperations _operations;
    private readonly Action<string> _log;
    private readonly ITimer _watchdog;
    private Task _work = Task.CompletedTask;
    private CancellationTokenSource _workStop = new();
    private TimeSpan _silence;
    private string? _session;
    private string? _gateway;
    private (long Seq, byte[] Correlation, Reply? Reply) _last = (0, [], null);
    private bool _disposed;

    public AgentSession(AgentOperations operations, TimeProvider clock, Action<string> log)
    {
        (_operations, _log) = (operations, log);
        _watchdog = clock.CreateTimer(_ => End("The gateway fell silent."), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }

    /// <summary>Raised when <see cref="Offer"/> has changed, before the hello that took the last one is answered.</summary>
    public event Action? OfferChanged;

    /// <summary>The id that the next session must have.</summary>
    public string Offer { get; private set; } = NewId();

    /// <summary>
    /// Returns at once. <paramref name="respond"/> gets the reply, or null to say that the request is still being worked on.
    /// </summary>
    public void Handle(Request request, byte[] correlation, Action<Reply?> respond)
    {
        lock (_gate)
        {
            if (_disposed)
            {
                return;
            }

            if (request is { Op: "hello", Seq: > 0 } && request.Session == Offer)
            {
                if (_session is not null && request.Gateway != _gateway)
                {
                    Refuse(respond);
                    return;
                }

                Open(request);
            }

            bool ours = _session is not null && request.Session == _session;
            if (ours && request is { Op: "ping", Leaving: true })
            {
                End("The gateway left.");
            }
            else if (request.Op == "ping")
            {
                KeepAlive(ours);
            }
            else if (ours && request.Seq > _last.Seq)
            {
                KeepAlive(true);
                _last = (request.Seq.Value, correlation, null);
                Replace(token => AnswerAsync(request, correlation, respond, token));
            }
            else
            {
                bool repeated = ours && request.Seq == _last.Seq && correlation.AsSpan().SequenceEqual(_last.Correlation);
                respond(repeated ? _last.Reply : new Reply { Fault = Protocol.Stale, Message = "Out of date, and ignored." });
            }
        }
    }

    /// <summary>Ends the session, if any, and goes safe. It keeps trying until that is confirmed.</summary>
    public void End(string reason)
    {
        lock (_gate)
        {
            if (!_disposed)
            {
                if (_session is not null)
                {
                    _log(reason);
                }

                _session = null;
                Replace(_ => GoSafeAsync());
            }
        }
    }

    /// <summary>Withdraws the offer, so that a hello held up somewhere opens nothing.</summary>
    public void RenewOffer()
    {
        lock (_gate)
        {
            Offer = NewId();
            OfferChanged?.Invoke();
        }
    }

    /// <summary>Stops taking requests, and waits for the one in hand to be given up.</summary>
    public async ValueTask DisposeAsync()
    {
        lock (_gate)
        {
            _disposed = true;
            _watchdog.Dispose();
        }

        await _workStop.CancelAsync();
        await _work;
    }

    private static string NewId() => RandomNumberGenerator.GetHexString(16, lowercase: true);

    private void Open(Request hello)
    {
        _session = Offer;
        _gateway = hello.Gateway;
        _last = (0, [], null);
        _silence = TimeSpan.FromMilliseconds(Math.Clamp(hello.SilenceMs ?? 10_000, 100, 60_000));
        _log("A gateway connected.");
        RenewOffer();
    }

    // The offer is used up all the same, so that this hello cannot open a session when it is delivered again later.
    private void Refuse(Action<Reply?> respond)
    {
        string holder = _gateway is null ? "another gateway" : Protocol.ShortName(_gateway);
        RenewOffer();
        respond(Reply.Failure(InstrumentFault.Taken, $"It is in use by {holder}. Stop that first. A dead one is forgotten in seconds."));
    }

    private void KeepAlive(bool heard)
    {
        if (heard)
        {
            _watchdog.Change(_silence, Timeout.InfiniteTimeSpan);
        }
    }

    // Newer work cancels older, which is how an abort overtakes a long upload.
    private void Replace(Func<CancellationToken, Task> work)
    {
        var (previous, stop) = (_work, new CancellationTokenSource());
        _ = _workStop.CancelAsync();
        _workStop = stop;
        _work = Task.Run(async () =>
        {
            await previous;
            try
            {
                await work(stop.Token);
            }
            catch (OperationCanceledException) when (stop.IsCancellationRequested)
            {
                // Nobody waits for it any more.
            }
        });
    }

    private async Task AnswerAsync(Request request, byte[] correlation, Action<Reply?> respond, CancellationToken cancellation)
    {
        Reply reply;
        try
        {
            reply = await _operations.RunAsync(request, cancellation);
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested || error is not OperationCanceledException)
        {
            // Even a defect must not end the chain of work, on which going safe depends.
            _log(error.Message);
            reply = Reply.Failure((error as InstrumentException)?.Fault ?? InstrumentFault.Link, error.Message);
        }

        lock (_gate)
        {
            if (ReferenceEquals(_last.Correlation, correlation))
            {
                _last.Reply = reply;
            }

            respond(reply);
        }
    }

    private async Task GoSafeAsync()
    {
        try
        {
            bool wasSafe = _operations.IsSafe;
            await _operations.EnsureSafeAsync();
            if (!wasSafe)
            {
                _log("The output is safe, and was read back.");
            }
        }
        catch (Exception error)
        {
            _log($"The output is NOT known to be safe. {error.Message}");
            lock (_gate)
            {
                if (!_disposed && _session is null)
                {
                    _watchdog.Change(SafeRetry, Timeout.InfiniteTimeSpan);
                }
            }
        }
    }
}
