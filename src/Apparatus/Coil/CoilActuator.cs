using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Instruments;
using Bridge.Waveforms;

namespace Bridge.Apparatus.Coil;

/// <summary>The trap's coil, its supply, and the generator that programs the supply. K is proportional to the field.</summary>
internal sealed record CoilActuator : TrapActuator
{
    public override string Name => "coil";

    public override OutputKind Output => OutputKind.Volts;

    public override string Unit => "A";

    public override string ScaleKey => "coil.reference_amps";

    public override CommandLabels Labels => new("amps", "Command to the coil's supply", "Current", "max_amps", MaxAmps);

    public required double AmpsPerVolt { get; init; }

    /// <summary>The steady current at which the trap's frequency is <see cref="TrapHz"/>.</summary>
    public required double ReferenceAmps { get; init; }

    public required double TrapHz { get; init; }

    public required double MinAmps { get; init; }

    public required double MaxAmps { get; init; }

    public double SafeAmps { get; init; }

    public required double InductanceUh { get; init; }

    public required double ResistanceOhm { get; init; }

    public required double SupplyVolts { get; init; }

    /// <summary>The share of the field that follows the current only with the time constant <see cref="EddyUs"/>.</summary>
    public double EddyFraction { get; init; }

    public double EddyUs { get; init; }

    /// <summary>A second such share, for a chamber with two time constants.</summary>
    public double Eddy2Fraction { get; init; }

    public double Eddy2Us { get; init; }

    public CoilResponse Response => new(LagUs, new EddyMode(EddyFraction, EddyUs), new EddyMode(Eddy2Fraction, Eddy2Us));

    public override double SettlingUs => Math.Max(LagUs, Response.SlowestEddyUs);

    public override IReadOnlyList<FittedFigure> FittedFigures => CoilFigures.Of(this);

    /// <summary>The steady current that makes a trap of the given frequency.</summary>
    public double AmpsAt(double trapHz) => ReferenceAmps * (trapHz / TrapHz) * (trapHz / TrapHz);

    public override double CommandAt(double level) => level * AmpsPerVolt;

    public override OutputLimits OutputLimitsOn(Capabilities model) => CoilLimits.OfGenerator(this, model);

    public override IEnumerable<LimitBound> BoundsOn(Capabilities model) => new CoilLimits(this, model).All.Select(watch => watch.Limit);

    public override KeyProblem? FindProblemOn(Capabilities model) => CoilLimits.FindProblem(this, model);

    public override OutputPlan Plan(Capabilities model, ShotRequest request) => CoilPlanner.Plan(this, model, request);

    public override IEnumerable<LimitWatch> Check(Capabilities model, double[] levels)
    {
        var limits = new CoilLimits(this, model);
        var clock = new SampleClock(SampleUs, 0);
        double[] amps = Array.ConvertAll(levels, CommandAt);
        limits.SeeCommands(amps, clock);
        limits.SupplyVolts.See(Array.ConvertAll(CoilSupply.VoltsFor(this, amps), Math.Abs), clock);
        return limits.All;
    }

    public override double[] Deliver(Table table, RowClock rows, Waveform asked)
    {
        double[] amps = rows.Follow(table, this);
        double ampsAtK0 = AmpsAt(asked.TrapHz!.Value);
        var eddies = new EddyCurrents(Response, rows.StepUs, amps[0]);
        return Array.ConvertAll(amps, current => eddies.StepToCurrent(current) / ampsAtK0);
    }

    public override IEnumerable<SmoothLimit> SmoothLimits(WaveformScale scale) => CoilLimits.Smooth(this, AmpsAt(scale.TrapHz));

    public override TrapActuator WithFigures(ReadOnlySpan<double> values) => CoilFigures.With(this, values);

    public override void WriteFigures(TomlEditor editor, TomlSection table, ReadOnlySpan<double> values) =>
        CoilFigures.Write(CoilFigures.With(this, values), editor);

    public override TrapActuator Slowed(double share) => this with { SupplyVolts = share * SupplyVolts };
}
