using Bridge.Apparatus;
using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Files;
using Bridge.Apparatus.Instruments;
using Bridge.Apparatus.Planning;
using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.Lab.Export;

/// <summary>
/// A shot with its hold and ending, as volts for each of a sequencer's samples. It is planned as the gateway plans a push.
/// </summary>
/// <param name="Name">The waveform's file.</param>
/// <param name="Apparatus">The bench, on the sequencer's clock.</param>
/// <param name="Wiring">Its two outputs and their limits.</param>
/// <param name="TrapVolts">The first is the level to rest at beforehand, and the last holds.</param>
/// <param name="LatticeVolts">As many as for the trap.</param>
internal sealed record SequencerShot(string Name, ApparatusSettings Apparatus, Wiring Wiring, double[] TrapVolts, double[] LatticeVolts)
{
    // An ideal output: each export rounds for itself, and the [export] table's range is checked under its own name.
    private static readonly Capabilities IdealOutput = new()
    {
        Name = "sequencer",
        Output = OutputKind.Volts,
        MaxCode = 1 << 24,
        MaxVolts = 1000,
        MinSpanVolts = 1e-6,
        Channels = 2,
        MaxEntries = 1_000_000,
        MinSampleNs = 1,
        TickNs = 1,
        TriggerEdges = [],
        HoldsLastLevel = true,
    };

    public ExportSettings Settings => Apparatus.Export!;

    public double DurationUs => TrapVolts.Length * Settings.SampleNs / 1e3;

    public static SequencerShot Plan(ApparatusSettings apparatus, Waveform waveform, string name)
    {
        if (apparatus.Lattice.Output != OutputKind.Volts)
        {
            throw new InputException(
                $"{apparatus.Name}: a sequencer puts out volts, but [lattice] is calibrated in RF amplitude words. "
                + "Describe its intensity servo, with depth_er_per_volt or calibration_volts.");
        }

        var settings = apparatus.Export ?? throw new InputException(
            $"{apparatus.Name}: the table [export] is missing. "
            + $"Add it, with {apparatus.Trap.Name}_channel, lattice_channel, min_volts, max_volts and sample_us.");
        double sampleUs = settings.SampleNs / 1e3;
        apparatus = apparatus with
        {
            Trap = apparatus.Trap with { SampleUs = sampleUs },
            Lattice = apparatus.Lattice with { SampleUs = sampleUs },
        };
        var wiring = new Wiring(new DeviceBinding(apparatus.Trap, IdealOutput), new DeviceBinding(apparatus.Lattice, IdealOutput));
        var plan = ShotPlanner.Plan(apparatus, waveform, wiring: wiring).ThrowIfRefused(name);
        var trap = plan.Trap.Table!;
        var lattice = plan.Lattice.Table!;
        int samples = (int)Math.Max(trap.SampleCount, lattice.SampleCount) + 1;
        var shot = new SequencerShot(name, apparatus, wiring, Levels(trap, samples), Levels(lattice, samples));
        return shot.Checked();
    }

    /// <summary>Throws unless these very samples keep every limit. An export that changes them checks them again.</summary>
    public SequencerShot Checked() =>
        FindProblem() is { } problem
            ? throw new InputException($"{Name}: the sequencer of {Apparatus.Name} cannot play it. {problem}")
            : this;

    public string? FindProblem() =>
        OutOfRange(Apparatus.Trap.Name, TrapVolts)
        ?? OutOfRange(Apparatus.Lattice.Name, LatticeVolts)
        ?? (Judge() is { Playable: false } verdict ? verdict.Explain() : null);

    public PlanVerdict Judge() =>
        PlanVerdict.Of([.. Apparatus.Trap.Check(IdealOutput, TrapVolts), .. Apparatus.Lattice.Check(IdealOutput, LatticeVolts)]);

    /// <summary>The nearest multiple of a resolution that is inside an output's limits.</summary>
    public static double RoundInside(double volts, double perVolt, OutputLimits limits)
    {
        double lowest = Math.Ceiling((limits.Min * perVolt) - 1e-6);
        double highest = Math.Floor((limits.Max * perVolt) + 1e-6);
        return Math.Max(Math.Min(Math.Round(volts * perVolt), highest), lowest) / perVolt;
    }

    /// <summary>Rounds both outputs to so many steps a volt.</summary>
    public SequencerShot Rounded(double perVolt) => this with
    {
        TrapVolts = Array.ConvertAll(TrapVolts, volts => RoundInside(volts, perVolt, Wiring.Trap.Limits)),
        LatticeVolts = Array.ConvertAll(LatticeVolts, volts => RoundInside(volts, perVolt, Wiring.Lattice.Limits)),
    };

    private static double[] Levels(Table table, int samples) =>
        [.. table.Levels(), .. Enumerable.Repeat(table.LastLevel, samples - (int)table.SampleCount)];

    private string? OutOfRange(string output, double[] volts) =>
        Array.FindIndex(volts, level => !(level >= Settings.MinVolts - 1e-9 && level <= Settings.MaxVolts + 1e-9)) is >= 0 and int sample
            ? Invariant($"At {sample * Settings.SampleNs / 1e3} µs the {output}'s output is {volts[sample]:G6} V, ")
                + Invariant($"outside {Settings.MinVolts} to {Settings.MaxVolts:G6} V. ")
                + "Ask for less, or use outputs with a wider range and say so under [export]."
            : null;
}
