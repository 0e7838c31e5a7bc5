namespace Bridge.Hil.Campaign;

/// <summary>The promises that the gateway makes.</summary>
internal enum Promise
{
    LimitsKept,
    NoUnaskedShot,
    DoneMeansPlayedAsChecked,
    SafeMeansSafe,
    SafeInTime,
    OneGateway,
    NoHang,
    NoRecordLost,
}

/// <summary>One broken promise.</summary>
internal sealed record Finding(Promise Promise, Attempt Attempt, string Text)
{
    public override string ToString() => $"{Promise} in shot {Attempt.Label}, {string.Join(" and ", Attempt.Faults)}: {Text}";
}
