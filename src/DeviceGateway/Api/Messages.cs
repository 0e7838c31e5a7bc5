using Bridge.Apparatus;
using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Instruments;
using Bridge.Apparatus.Planning;
using Bridge.Protos.V1;
using Bridge.Waveforms;
using PlannedTable = Bridge.Apparatus.Instruments.Table;
using Table = Bridge.Protos.V1.Table;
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

    public static Ending ToMessage(this ShotEnding ending) => Enum.Parse<Ending>(ending.ToString());

    public static PlayOptions Options(ShotSettings shot, bool uncompensated) =>
        new() { Ending = shot.End.ToMessage(), HoldMs = shot.HoldMs, Uncompensated = uncompensated };

    /// <summary>The part of a shot's record that is fixed before anything is sent.</summary>
    public static ShotRecord Content(ShotPlan plan) =>
        new()
        {
            Waveform = plan.Waveform.ToMessage(),
            ApparatusToml = plan.Apparatus.Toml,
            Verdict = plan.Verdict.ToMessage(),
            Tables = { Tables(plan) },
        };

    public static IEnumerable<Table> Tables(ShotPlan plan) => plan is { Playable: true, Trap.Table: { } trap, Lattice.Table: { } lattice }
        ? [ToMessage(trap, plan.Apparatus.Trap), ToMessage(lattice, plan.Apparatus.Lattice)]
        : [];

    public static PlannedTable ToTable(this Table message) => new(
        (long)Math.Round(message.SampleUs * 1e3),
        message.Offset,
        message.Scale,
        [.. message.Codes.Zip(message.Samples, (code, samples) => new Step(code, (int)samples))]);

    private static Table ToMessage(PlannedTable table, Actuator actuator) => new()
    {
        Device = actuator.Name,
        SampleUs = table.SampleNs / 1e3,
        Codes = { table.Steps.Select(step => step.Code) },
        Samples = { table.Steps.Select(step => (long)step.Samples) },
        Unit = actuator.Output == OutputKind.Volts ? "V" : "word",
        Offset = table.Offset,
        Scale = table.Scale,
    };
}
