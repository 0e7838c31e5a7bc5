namespace Bridge.Hil.Campaign;

/// <summary>The lasting troubles of one instrument's link. Each is a task that ends when the trouble does.</summary>
internal sealed class Cable
{
    private volatile Task _booting = Task.CompletedTask;
    private volatile Task _pulled = Task.CompletedTask;
    private volatile Task _muted = Task.CompletedTask;
    private volatile Task _busy = Task.CompletedTask;
    private Task _booted = Task.CompletedTask;
    private volatile bool _hasLost;
    private volatile bool _driverIsNew;
    private volatile bool _newDriverWentUnanswered;

    /// <summary>The instrument is starting, and deaf.</summary>
    public Task Booting { get => _booting; set => _booting = value; }

    /// <summary>Nothing arrives, and no connection is closed.</summary>
    public Task Pulled { get => _pulled; set => _pulled = value; }

    /// <summary>Commands arrive, and replies do not.</summary>
    public Task Muted { get => _muted; set => _muted = value; }

    /// <summary>The instrument is still taking the message in hand.</summary>
    public Task Busy { get => _busy; set => _busy = value; }

    /// <summary>A message or a reply was lost since this was last cleared, so a call may be waiting for its time-out.</summary>
    public bool HasLost { get => _hasLost; set => _hasLost = value; }

    /// <summary>A generator's step was sent into the pulled cable, and no reply since can have told the driver so.</summary>
    public bool HidesLostStep { get; private set; }

    /// <summary>The last message was the safe level in one jump, from a new driver that asked for the level in vain.</summary>
    public bool CarriedBlindJump { get; private set; }

    /// <summary>The gateway or agent at this cable was killed. The next one knows no level until it has read one.</summary>
    public void LoseDriver() => (_driverIsNew, _newDriverWentUnanswered) = (true, false);

    /// <summary>Gives the instrument a message, and its reply, as far as the troubles allow.</summary>
    public string Carry(string message, Func<string, string> execute)
    {
        Task.WaitAny(Busy);

        // A boot takes far longer than any gap between two commands, so it swallows at least one, however busy this machine is.
        Task booting = Booting;
        bool isPulled = !Pulled.IsCompleted;
        bool arrives = booting.IsCompleted && booting == _booted && !isPulled;
        _booted = booting;
        string reply = arrives ? execute(message) : "";
        bool answers = arrives && Muted.IsCompleted;
        if (!answers)
        {
            HasLost = true;
        }

        bool isStep = message.Contains("OFFS ", StringComparison.Ordinal);
        HidesLostStep |= isPulled && isStep;
        HidesLostStep &= !answers || reply.Length == 0;

        // A driver that takes steps knows the level.
        _driverIsNew &= !isStep;
        _newDriverWentUnanswered |= !answers && message.Contains('?', StringComparison.Ordinal);
        CarriedBlindJump = _driverIsNew && _newDriverWentUnanswered
            && (message.TrimEnd() is "OUTP OFF" or "OUTP1 OFF" || message.Contains("APPL:DC", StringComparison.Ordinal));
        return answers ? reply : "";
    }
}
