namespace Bridge.DeviceGateway.Errors;

/// <summary>The names by which a client tells errors apart. They are part of the API.</summary>
internal static class Reasons
{
    public const string InvalidRequest = "INVALID_REQUEST";
    public const string LimitBroken = "LIMIT_BROKEN";
    public const string RequestIdReused = "REQUEST_ID_REUSED";
    public const string LeaseHeld = "LEASE_HELD";
    public const string NoLease = "NO_LEASE";
    public const string WrongState = "WRONG_STATE";
    public const string Blocked = "BLOCKED";
    public const string ShotAborted = "SHOT_ABORTED";
    public const string ShotFaulted = "SHOT_FAULTED";
    public const string JournalFailed = "JOURNAL_FAILED";
    public const string NoSuchShot = "NO_SUCH_SHOT";
    public const string NoMeasurement = "NO_MEASUREMENT";
    public const string AlreadyMeasured = "ALREADY_MEASURED";
    public const string ShuttingDown = "SHUTTING_DOWN";
}
