using Bridge.Apparatus.Actuators;
using Bridge.Waveforms;

namespace Bridge.Apparatus.Planning;

/// <summary>What would be sent for a waveform, and whether it may be.</summary>
/// <param name="Apparatus">The bench, with this shot's hold and ending.</param>
/// <param name="Waveform">What was asked for.</param>
/// <param name="Uncompensated">Whether the actuators' responses and delays were left uncorrected.</param>
/// <param name="Trap">The trap's part.</param>
/// <param name="Lattice">The lattice's part.</param>
/// <param name="Verdict">The margins to all limits, and the violations in order of time.</param>
internal sealed record ShotPlan(
    ApparatusSettings Apparatus, Waveform Waveform, bool Uncompensated, OutputPlan Trap, OutputPlan Lattice, PlanVerdict Verdict)
{
    private const int RowsPerSample = 2;

    public bool Playable => Verdict.Playable;

    public IReadOnlyList<LimitMargin> Margins => Verdict.Margins;

    public IReadOnlyList<LimitViolation> Violations => Verdict.Violations;

    /// <param name="name">The waveform's file.</param>
    public ShotPlan ThrowIfRefused(string name) =>
        Playable ? this : throw new InputException($"{name}: {Apparatus.Name} cannot play it. {Verdict.Explain()}");

    /// <summary>What the atoms get up to T and after it, if the apparatus is as its file says and no supply is short of voltage.</summary>
    public Waveform Played(double afterUs = 0)
    {
        if (Trap.Table is not { } trapTable || Lattice.Table is not { } latticeTable)
        {
            throw new InvalidOperationException("This plan was refused before its tables were made.");
        }

        double stepUs = Math.Min(Apparatus.Trap.SampleUs, Apparatus.Lattice.SampleUs) / RowsPerSample;
        double untilUs = Waveform.DurationUs + afterUs;
        var rows = new RowClock((int)new SampleClock(stepUs, 0).SamplesFor(untilUs), stepUs);
        double[] timeUs = [.. Enumerable.Range(0, rows.Steps).Select(row => row * stepUs), untilUs];
        double[] trap = Apparatus.Trap.Deliver(trapTable, rows, Waveform);
        double[] lattice = Apparatus.Lattice.Deliver(latticeTable, rows, Waveform);

        // The rows lie on the clock, but for the last.
        trap[^1] = double.Lerp(trap[^2], trap[^1], (timeUs[^1] - timeUs[^2]) / stepUs);
        return new Waveform(timeUs, trap, lattice) { TrapHz = Waveform.TrapHz, DepthEr = Waveform.DepthEr };
    }
}
