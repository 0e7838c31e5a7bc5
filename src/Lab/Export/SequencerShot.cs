using Bridge.Apparatus;
using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Coil;
using Bridge.Apparatus.Files;
using Bridge.Apparatus.Instruments;
using Bridge.Apparatus.Lattice;
using Bridge.Apparatus.Planning;
using Bridge.DeviceGateway.Drivers;
using Bridge.Waveforms;
using static System.FormattableString;
using Verdict = Bridge.Protos.V1.Verdict;

namespace Bridge.Lab.Export;

/// <summary>
/// A shot with its hold and ending, as volts for each of a sequencer's samples. It is planned as the gateway plans a push.
/// </summary>
/// <param name="Name">The waveform's file.</param>
/// <param name="Apparatus">The bench, on the sequencer's clock.</param>
/// <param name="Wiring">Its two outputs and their limits.</param>
/// <param name="CoilVolts">The first is the level to rest at beforehand, and the last holds.</param>
/// <param name="LatticeVolts">As many as for the coil.</param>
internal sealed record SequencerShot(string Name, Apparatus Apparatus, Wiring Wiring, double[] CoilVolts, double[] LatticeVolts)
{
    // An ideal output: each export rounds for itself, and the [export] table's range is checked under its own name.
    private static readonly Driver Sequencer = new(
        "sequencer",
        new Capabilities
        {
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
        },
        (_, _) => throw new NotSupportedException("A sequencer is reached through files, not a link."));

    public ExportSettings Settings => Apparatus.Export!;

    public double DurationUs => CoilVolts.Length * Settings.SampleNs / 1e3;

    public static SequencerShot Plan(Apparatus apparatus, Waveform waveform, string name)
    {
        if (apparatus.Lattice.Curve.Unit != DriveUnit.Volts)
        {
            throw new InputException(
                $"{apparatus.Name}: a sequencer puts out volts, but [lattice] is calibrated in RF amplitude words. "
                + "Describe its intensity servo, with depth_er_per_volt or calibration_volts.");
        }

        var settings = apparatus.Export ?? throw new InputException(
            $"{apparatus.Name}: the table [export] is missing. "
            + "Add it, with coil_channel, lattice_channel, min_volts, max_volts and sample_us.");
        double sampleUs = settings.SampleNs / 1e3;
        apparatus =
            apparatus with { Coil = apparatus.Coil with { SampleUs = sampleUs }, Lattice = apparatus.Lattice with { SampleUs = sampleUs } };
        var wiring = new Wiring(DeviceBinding.For(apparatus.Coil, Sequencer), DeviceBinding.For(apparatus.Lattice, Sequencer));
        var plan = ShotPlanner.Plan(apparatus, waveform, wiring: wiring).ThrowIfRefused(name);
        int samples = (int)Math.Max(plan.Coil!.SampleCount, plan.Lattice!.SampleCount) + 1;
        var shot = new SequencerShot(name, apparatus, wiring, Levels(plan.Coil, samples), Levels(plan.Lattice, samples));
        return shot.Checked();
    }

    /// <summary>Throws unless these very samples keep every limit. An export that changes them checks them again.</summary>
    public SequencerShot Checked() =>
        FindProblem() is { } problem
            ? throw new InputException($"{Name}: the sequencer of {Apparatus.Name} cannot play it. {problem}")
            : this;

    public string? FindProblem() =>
        OutOfRange("coil", CoilVolts) ?? OutOfRange("lattice", LatticeVolts)
            ?? (Judge() is { Violations.Count: > 0 } verdict ? ShotPlan.Explain(verdict) : null);

    public Verdict Judge()
    {
        var limits = new ShotLimits(Apparatus, Wiring);
        var (coil, clock) = (Apparatus.Coil, new SampleClock(Apparatus.Coil.SampleUs, 0));
        var response = new CoilResponse(coil, CoilVolts[0] * coil.AmpsPerVolt);
        for (int sample = 0; sample < CoilVolts.Length; sample++)
        {
            var (amps, startUs, endUs) = (CoilVolts[sample] * coil.AmpsPerVolt, clock.StartUs(sample), clock.StartUs(sample + 1));
            limits.MinAmps.See(amps, startUs, endUs);
            limits.MaxAmps.See(amps, startUs, endUs);
            limits.SupplyVolts.See(Math.Abs(response.Step(amps)), startUs, endUs);
            limits.MaxDepth.See(Apparatus.Lattice.Curve.DepthEr(LatticeVolts[sample]), startUs, endUs);
        }

        var verdict = new Verdict();
        foreach (var watch in limits.All)
        {
            watch.Report(verdict);
        }

        verdict.Playable = verdict.Violations.Count == 0;
        return verdict;
    }

    /// <summary>The nearest multiple of a resolution that is inside an output's limits.</summary>
    public static double RoundInside(double volts, double perVolt, OutputLimits limits)
    {
        double lowest = Math.Ceiling((limits.Min * perVolt) - 1e-6), highest = Math.Floor((limits.Max * perVolt) + 1e-6);
        return Math.Max(Math.Min(Math.Round(volts * perVolt), highest), lowest) / perVolt;
    }

    /// <summary>Rounds both outputs to so many steps a volt.</summary>
    public SequencerShot Rounded(double perVolt) => this with
    {
        CoilVolts = Array.ConvertAll(CoilVolts, volts => RoundInside(volts, perVolt, Wiring.Coil.Limits)),
        LatticeVolts = Array.ConvertAll(LatticeVolts, volts => RoundInside(volts, perVolt, Wiring.Lattice.Limits)),
    };

    private static double[] Levels(Table table, int samples) =>
    [
        .. table.Steps.SelectMany(step => Enumerable.Repeat(table.LevelOf(step.Code), step.Samples)),
        .. Enumerable.Repeat(table.LastLevel, samples - (int)table.SampleCount),
    ];

    private string? OutOfRange(string output, double[] volts) =>
        Array.FindIndex(volts, level => !(level >= Settings.MinVolts - 1e-9 && level <= Settings.MaxVolts + 1e-9)) is >= 0 and int sample
            ? Invariant($"At {sample * Settings.SampleNs / 1e3} µs the {output}'s output is {volts[sample]:G6} V, ")
                + Invariant($"outside {Settings.MinVolts} to {Settings.MaxVolts:G6} V. ")
                + "Ask for less, or use outputs with a wider range and say so under [export]."
            : null;
}
