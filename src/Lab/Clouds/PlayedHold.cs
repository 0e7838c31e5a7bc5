using Bridge.Apparatus;
using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Files;
using Bridge.Lab.Common;
using Bridge.Physics;
using Bridge.Protos.V1;

namespace Bridge.Lab.Clouds;

/// <summary>The part of an experiment's hold that a shot really plays.</summary>
/// <param name="Us">Its length.</param>
/// <param name="Warning">Null if that is all of it.</param>
internal sealed record PlayedHold(double Us, string? Warning)
{
    public static PlayedHold Of(Experiment experiment, ShotSettings shot) => Of(experiment, shot.HoldMs, shot.End == ShotEnding.Hold);

    /// <param name="experiment">Gives the hold that is wanted.</param>
    /// <param name="shot">As a journal has them, with nothing left to a default.</param>
    public static PlayedHold Of(Experiment experiment, PlayOptions shot) => Of(experiment, shot.HoldMs, shot.Ending == Ending.Hold);

    private static PlayedHold Of(Experiment experiment, double shotMs, bool staysOn) => staysOn || shotMs >= experiment.HoldMs
        ? new PlayedHold(1000 * experiment.HoldMs, null)
        : new PlayedHold(
            1000 * shotMs,
            $"The shot's hold_ms is {Readable.Number(shotMs, 4)}, and that of {experiment.Name} {Readable.Number(experiment.HoldMs, 4)}."
                + $" The held figures cover only the {Readable.Number(shotMs, 4)} ms that the shot plays.");
}
