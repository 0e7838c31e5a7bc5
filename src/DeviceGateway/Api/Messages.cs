using Bridge.Apparatus;
using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Lattice;
using Bridge.Apparatus.Planning;
using Bridge.Protos.V1;
using Bridge.Waveforms;
using Waveform = Bridge.Waveforms.Waveform;

namespace Bridge.DeviceGateway.Api;

/// <summary>Converts to and from the API's messages, which the journal stores too.</summary>
internal static class Messages
{
    public static Protos.V1.Waveform ToMessage(this Waveform waveform)
    {
        var message = new Protos.V1.Waveform
        {
            TimeUs = { waveform.TimeUs.ToArray() },
            Trap = { waveform.Trap.ToArray() },
            Lattice = { waveform.Lattice.ToArray() },
        };
        if (waveform.TrapHz is { } trapHz)
        {
            message.TrapHz = trapHz;
        }

        if (waveform.DepthEr is { } depthEr)
        {
            message.DepthEr = depthEr;
        }

        return message;
    }

    /// <exception cref="InputException">It is no waveform.</exception>
    public static Waveform ToWaveform(this Protos.V1.Waveform message) => new([.. message.TimeUs], [.. message.Trap], [.. message.Lattice])
    {
        TrapHz = message.HasTrapHz ? message.TrapHz : null,
        DepthEr = message.HasDepthEr ? message.DepthEr : null,
    };

    public static PlanOptions ToPlanOptions(this PlayOptions options) => new()
    {
        End = options.Ending switch
        {
            Ending.Unspecified => null,
            Ending.Return => ShotEnding.Return,
            Ending.Release => ShotEnding.Release,
            Ending.Hold => ShotEnding.Hold,
            _ => throw new InputException($"Ending {(int)options.Ending} is not known to this version of becbridge. Update it."),
        },
        HoldMs = options.HasHoldMs ? options.HoldMs : null,
        Uncompensated = options.Uncompensated,
    };

    public static PlayOptions Options(ShotSettings shot, bool uncompensated) =>
        new() { Ending = Enum.Parse<Ending>(shot.End.ToString()), HoldMs = shot.HoldMs, Uncompensated = uncompensated };

    /// <summary>The part of a shot's record that is fixed before anything is sent.</summary>
    public static ShotRecord Content(ShotPlan plan) =>
        new()
        {
            Waveform = plan.Waveform.ToMessage(),
            ApparatusToml = plan.Apparatus.Toml,
            Verdict = plan.Verdict,
            Tables = { Tables(plan) },
        };

    public static IEnumerable<Table> Tables(ShotPlan plan) => plan is { Playable: true, Coil: { } coil, Lattice: { } lattice }
        ? [ToMessage(coil, "coil", "V"), ToMessage(lattice, "lattice", plan.Apparatus.Lattice.Curve.Unit == DriveUnit.Word ? "word" : "V")]
        : [];

    public static Drivers.Table ToTable(this Table message) => new(
        (long)Math.Round(message.SampleUs * 1e3),
        message.Offset,
        message.Scale,
        [.. message.Codes.Zip(message.Samples, (code, samples) => new Drivers.Step(code, (int)samples))]);

    private static Table ToMessage(Drivers.Table table, string device, string unit) => new()
    {
        Device = device,
        SampleUs = table.SampleNs / 1e3,
        Codes = { table.Steps.Select(step => step.Code) },
        Samples = { table.Steps.Select(step => (long)step.Samples) },
        Unit = unit,
        Offset = table.Offset,
        Scale = table.Scale,
    };
}
