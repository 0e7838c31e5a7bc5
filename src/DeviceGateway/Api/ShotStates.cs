using Bridge.Protos.V1;

namespace Bridge.DeviceGateway.Api;

/// <summary>The state machine of a shot. Every move is held against it.</summary>
internal static class ShotStates
{
    public static bool CanMoveTo(this ShotState from, ShotState to) => (from, to) switch
    {
        (ShotState.Checked, ShotState.Uploading) => true,
        (ShotState.Uploading, ShotState.Verifying) => true,
        (ShotState.Verifying, ShotState.Verified) => true,
        (ShotState.Verified, ShotState.Arming) => true,
        (ShotState.Arming, ShotState.Armed) => true,
        (ShotState.Armed, ShotState.Firing) => true,
        (ShotState.Firing, ShotState.Holding or ShotState.Done) => true,

        // An abort or a fault leads from every live state through Ending, where the outputs are made safe.
        ( >= ShotState.Checked and < ShotState.Ending, ShotState.Ending) => true,
        (ShotState.Ending, ShotState.Done or ShotState.Aborted or ShotState.Faulted) => true,
        _ => false,
    };

    public static bool IsFinal(this ShotState state) => state >= ShotState.Done;

    public static bool IsFailure(this ShotState state) => state > ShotState.Done;

    /// <summary>Whether a shot has come as far as <paramref name="goal"/>, or never will.</summary>
    public static bool HasReached(this ShotState state, ShotState goal) => state >= goal && state != ShotState.Ending;

    /// <summary>The name of a state or another choice in messages, metrics and JSON.</summary>
    public static string Word<T>(this T value)
        where T : struct, Enum => value.ToString().ToLowerInvariant();
}
