namespace Bridge.DeviceGateway.Shots;

/// <summary>
/// Looks after the two files that every shot rests on. While the journal is missing, or the apparatus file says something new,
/// nothing is armed; and when either happens, the outputs are made safe.
/// </summary>
internal sealed class FileGuard(ShotContext context, ShotScheduler scheduler)
{
    private readonly Lock _gate = new();
    private string? _apparatusChange;
    private string? _journalAbsence;

    /// <summary>Says in words how the file has changed, or gives null.</summary>
    public string? CheckApparatus()
    {
        lock (_gate)
        {
            string? change = context.Options.ApparatusWatch?.FindChange();
            context.Status.SetApparatusChange(change);
            AbortIfNew(ref _apparatusChange, change);
            return change;
        }
    }

    public void CheckJournal() => AbortIfNew(ref _journalAbsence, context.Journal.FindAbsence());

    /// <summary>Looks at both files now, so that a request cannot slip in before the next regular look.</summary>
    public void RequireUnblocked()
    {
        CheckApparatus();
        CheckJournal();
        scheduler.RequireUnblocked();
    }

    private void AbortIfNew(ref string? known, string? problem)
    {
        if (Interlocked.Exchange(ref known, problem) is null && problem is not null)
        {
            _ = scheduler.AbortAsync(problem);
            context.Telemetry.FileChanged(problem);
        }
    }
}
