using Bridge.Apparatus;
using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Aom;
using Bridge.Apparatus.Coil;
using Bridge.Apparatus.Lattice;
using Bridge.Simulator.Response;
using Bridge.Waveforms;

namespace Bridge.Lab.Simulated;

/// <summary>Hands the figures of an apparatus file to the simulator. Only figures cross: none of the gateway's arithmetic does.</summary>
internal static class Truth
{
    /// <param name="apparatus">What the gateway believes. It gives the instruments and the trigger's wiring.</param>
    /// <param name="truth">What the coil and the light really do; by default the same.</param>
    public static BenchHardware Hardware(ApparatusSettings apparatus, ApparatusSettings? truth = null)
    {
        truth ??= apparatus;
        RequireSameInstrument(apparatus.Trap, truth.Trap, apparatus, truth);
        RequireSameInstrument(apparatus.Lattice, truth.Lattice, apparatus, truth);
        return new BenchHardware
        {
            Coil = truth.Trap is CoilActuator coil
                ? Coil(coil)
                : throw new NotSupportedException($"The simulator has no {truth.Trap.Name}."),
            Lattice = Lattice(truth.Lattice),
            HasSequencer = apparatus.Shot.ExternalTrigger,
            RisingEdge = apparatus.Shot.RisingEdge,
        };
    }

    private static void RequireSameInstrument(Actuator believed, Actuator real, ApparatusSettings apparatus, ApparatusSettings truth)
    {
        if (believed.Driver != real.Driver || believed.Channel != real.Channel)
        {
            throw new InputException(
                $"{truth.Name}: {real.Name} is channel {real.Channel} of a {real.Driver}, but in {apparatus.Name} it is channel "
                + $"{believed.Channel} of a {believed.Driver}. Name the same instrument in both files.");
        }
    }

    private static CoilHardware Coil(CoilActuator coil) => new()
    {
        Instrument = coil.Driver,
        Channel = coil.Channel,
        DelayUs = coil.DelayUs,
        LagUs = coil.LagUs,
        AmpsPerVolt = coil.AmpsPerVolt,
        ReferenceAmps = coil.ReferenceAmps,
        TrapHz = coil.TrapHz,
        MinAmps = coil.MinAmps,
        MaxAmps = coil.MaxAmps,
        InductanceUh = coil.InductanceUh,
        ResistanceOhm = coil.ResistanceOhm,
        SupplyVolts = coil.SupplyVolts,
        Eddies = [.. ((Eddy[])[new(coil.EddyFraction, coil.EddyUs), new(coil.Eddy2Fraction, coil.Eddy2Us)]).Where(eddy => eddy.Fraction > 0)],
    };

    private static LatticeHardware Lattice(LatticeActuator lattice) => new()
    {
        Instrument = lattice.Driver,
        Channel = lattice.Channel,
        DelayUs = lattice.DelayUs,
        LagUs = lattice.LagUs,
        CarrierMhz = lattice.CarrierMhz,
        MaxDepthEr = lattice.MaxDepthEr,
        DepthEr = lattice.Curve switch
        {
            SineSquaredCurve curve => DepthLaws.Diffraction(curve.SaturationWord, curve.SaturationDepthEr),
            TabulatedCurve curve => DepthLaws.Measured(curve.Drives, curve.DepthsEr),
            _ => throw new NotSupportedException($"The simulator has no law for a {lattice.Curve.GetType().Name}."),
        },
    };
}
