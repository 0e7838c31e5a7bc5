using Bridge.DeviceGateway.Errors;

namespace Bridge.DeviceGateway.Links;

// The instrument's own lock against other computers. One whose firmware has none is driven without.
internal sealed partial class CommandChannel
{
    // The depth of the error queue.
    private const int MostErrors = 20;
    private bool _lacksLock;

    // Each time, since whatever put the link out of step may have been a restart.
    private async Task TakeLockAsync(Wire wire, InstrumentLock instrumentLock, CancellationToken cancellation)
    {
        string reply;
        try
        {
            reply = await AskInTimeAsync(wire, instrumentLock.Request, cancellation);
        }
        catch (InstrumentException error) when (error.Fault == InstrumentFault.Timeout)
        {
            _lacksLock = await SaysItHasNoLockAsync(wire, instrumentLock, cancellation);
            if (_lacksLock)
            {
                return;
            }

            throw;
        }

        if (instrumentLock.Denied.Match(reply) is { Success: true } denial)
        {
            _answerer = Answerer.NotOurs;
            throw new InstrumentException(
                InstrumentFault.Taken,
                $"{Name} is locked by {denial.Groups[1].Value}, and was left as it is. Stop the gateway or program there first.");
        }

        if (!instrumentLock.Granted.IsMatch(reply))
        {
            throw Garbled(instrumentLock.Request, reply);
        }
    }

    // A query that it does not know gets no reply, just as if the reply were lost. Only its queue of errors tells the two apart.
    private async Task<bool> SaysItHasNoLockAsync(Wire wire, InstrumentLock instrumentLock, CancellationToken cancellation)
    {
        for (int asked = 0; asked < MostErrors; asked++)
        {
            string error = await AskInTimeAsync(wire, instrumentLock.ErrorQuery, cancellation);
            if (instrumentLock.NotKnown.IsMatch(error))
            {
                return true;
            }

            if (!instrumentLock.AnyError.IsMatch(error))
            {
                return false;
            }
        }

        return false;
    }

    private Task<string> AskInTimeAsync(Wire wire, string query, CancellationToken cancellation) =>
        _patience.WithinAsync(TimeFor(0), () => $"{Name} did not answer {query}", token => AskAsync(wire, query, token), cancellation);
}
