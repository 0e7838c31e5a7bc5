using Bridge.Simulator.Instruments.Scpi;

namespace Bridge.Simulator.Response;

/// <summary>What the simulated hardware really is.</summary>
internal sealed record BenchHardware
{
    public required CoilHardware Coil { get; init; }

    public required LatticeHardware Lattice { get; init; }

    /// <summary>A sequencer drives the trigger line. Otherwise only the coil's generator can.</summary>
    public bool HasSequencer { get; init; }

    /// <summary>Without a sequencer, where the trigger line leaves the coil's generator.</summary>
    public TriggerCable Cable { get; init; } = TriggerCable.AsNeeded;

    /// <summary>The sequencer's pulses start with a rising edge.</summary>
    public bool RisingEdge { get; init; }

    /// <summary>
    /// Each shot finds the coil and the light settled at the levels last held, as after the seconds that a condensate takes to
    /// make. Its figures then do not depend on how quickly the computer got from arming to the trigger.
    /// </summary>
    public bool SettlesBeforeShots { get; init; }
}

/// <summary>An instrument, and how late and how slowly the light or the current follows it.</summary>
internal abstract record DrivenHardware
{
    /// <summary>The model, named as apparatus files name its driver.</summary>
    public required string Instrument { get; init; }

    /// <summary>The output that is wired up, counted from 1.</summary>
    public int Channel { get; init; } = 1;

    public double DelayUs { get; init; }

    public double LagUs { get; init; }
}

/// <summary>The coil, its supply and its chamber.</summary>
internal sealed record CoilHardware : DrivenHardware
{
    public required double AmpsPerVolt { get; init; }

    public required double ReferenceAmps { get; init; }

    /// <summary>The trap's frequency at a steady <see cref="ReferenceAmps"/>.</summary>
    public required double TrapHz { get; init; }

    public required double MinAmps { get; init; }

    public required double MaxAmps { get; init; }

    public required double InductanceUh { get; init; }

    public required double ResistanceOhm { get; init; }

    public required double SupplyVolts { get; init; }

    public IReadOnlyList<Eddy> Eddies { get; init; } = [];
}

/// <summary>A share of the field that follows the current only slowly.</summary>
internal readonly record struct Eddy(double Fraction, double TimeUs);

/// <summary>An AOM, or an intensity servo.</summary>
internal sealed record LatticeHardware : DrivenHardware
{
    /// <summary>The depth in recoil energies at a steady amplitude word or voltage: one of <see cref="DepthLaws"/>.</summary>
    public required Func<double, double> DepthEr { get; init; }

    public required double MaxDepthEr { get; init; }

    /// <summary>The RF frequency that the beam path is aligned for.</summary>
    public double CarrierMhz { get; init; }
}
