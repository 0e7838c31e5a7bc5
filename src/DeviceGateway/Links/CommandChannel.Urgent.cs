using Bridge.DeviceGateway.Errors;

namespace Bridge.DeviceGateway.Links;

// Going safe must not depend on replies, which may be lost while commands still arrive.
internal sealed partial class CommandChannel
{
    private const int LongestShortReplyBytes = 100;

    // With no reply to wait for, this stands in for the time that an instrument takes over a command.
    private static readonly TimeSpan CommandTime = TimeSpan.FromMilliseconds(5);
    private Func<bool>? _canDoWithoutReplies;

    /// <summary>Whether the right model has answered on the link that is open.</summary>
    public bool IsIdentified => _answerer == Answerer.RightModel;

    /// <summary>Whether a link is open, and nothing has shown that its instrument must be left alone.</summary>
    public bool MaySendUnanswered => _wire is not null && _answerer != Answerer.NotOurs;

    private bool IsHurried => _canDoWithoutReplies is not null;

    private bool GivesUpAtOnce => IsIdentified && _canDoWithoutReplies?.Invoke() == true;

    private TimeSpan ShortWait =>
        (context.ShortWait < context.ReplyTimeout ? context.ShortWait : context.ReplyTimeout) + TimeOnWire(LongestShortReplyBytes);

    /// <summary>Runs exchanges with the short wait as their time-out.</summary>
    /// <param name="exchanges">The work.</param>
    /// <param name="canDoWithoutReplies">While this holds, the first time-out ends it. Otherwise all attempts are made.</param>
    public async Task HurriedAsync(Func<Task> exchanges, Func<bool> canDoWithoutReplies)
    {
        _canDoWithoutReplies = canDoWithoutReplies;
        try
        {
            await exchanges();
        }
        finally
        {
            _canDoWithoutReplies = null;
        }
    }

    /// <summary>Sends a line if it may, and waits for no reply. A broken link is left for the next exchange to report.</summary>
    public async Task SendUnansweredAsync(string line)
    {
        if (!MaySendUnanswered)
        {
            return;
        }

        var wire = _wire!;
        _inStep = false;
        try
        {
            await PayOwedBytesAsync(wire);
            await FinishAsync(line.Length, token => wire.WriteLineAsync(line, token));
        }
        catch (Exception error) when (error is InstrumentException || IsLinkFailure(error))
        {
            Dispose();
        }
    }

    /// <summary>The same for several lines, each with time to arrive and to take effect before the next.</summary>
    public async Task SendUnansweredAsync(IEnumerable<string> lines, TimeSpan settling)
    {
        foreach (string line in lines.TakeWhile(_ => MaySendUnanswered))
        {
            await SendUnansweredAsync(line);
            await context.LinkClock.PauseAsync(TimeOnWire(line.Length) + CommandTime + settling, CancellationToken.None);
        }
    }
}
