using Bridge.Apparatus.Instruments;
using Bridge.Apparatus.Lattice;

namespace Bridge.Apparatus.Servo;

/// <summary>An intensity servo, whose set-point voltage sets the lattice's depth.</summary>
internal sealed record ServoActuator : LatticeActuator
{
    public override OutputKind Output => OutputKind.Volts;

    protected override string DepthScaleKey => ServoKeys.Slope;

    public override double OffLevel(OutputLimits limits) => Math.Clamp(Curve.Drive(Curve.LowestDepthEr), limits.Min, limits.Max);

    /// <summary>0 V is always allowed, since a generator puts that out while it loads a table.</summary>
    public override OutputLimits OutputLimitsOn(Capabilities model) => new(
        Math.Max(Math.Min(0, Curve.Drive(Curve.LowestDepthEr)), model.MinLevel),
        Math.Min(Curve.Drive(MaxDepthEr), model.MaxLevel),
        Curve.Drive(SafeDepthEr));
}
