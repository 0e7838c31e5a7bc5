using Bridge.Apparatus.Instruments;
using Bridge.Apparatus.Lattice;

namespace Bridge.Apparatus.Aom;

/// <summary>An acousto-optic modulator on an RF synthesiser, whose amplitude word sets the lattice's depth.</summary>
internal sealed record AomActuator : LatticeActuator
{
    public override OutputKind Output => OutputKind.RfAmplitude;

    protected override string DepthScaleKey => AomKeys.SaturationDepth;

    /// <summary>No RF is no light, whatever the calibration's first point.</summary>
    public override double OffLevel(OutputLimits limits) => 0;

    /// <summary>Words are whole, and are rounded down so that no limit is passed.</summary>
    public override OutputLimits OutputLimitsOn(Capabilities model)
    {
        double highest = Math.Min(Curve.Drive(MaxDepthEr), model.MaxLevel);
        return new OutputLimits(0, Math.Floor(highest + 1e-9), Math.Floor(Curve.Drive(SafeDepthEr) + 1e-9));
    }
}
