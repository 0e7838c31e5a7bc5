using Bridge.Apparatus.Actuators;

namespace Bridge.Apparatus.Coil;

/// <summary>The trap's coil, its supply, and the generator that programs the supply.</summary>
internal sealed record CoilSettings : DeviceSettings
{
    public override string Name => "coil";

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

    public double SlowestEddyUs => Math.Max(EddyFraction > 0 ? EddyUs : 0, Eddy2Fraction > 0 ? Eddy2Us : 0);

    /// <summary>The steady current that makes a trap of the given frequency.</summary>
    public double AmpsAt(double trapHz) => ReferenceAmps * (trapHz / TrapHz) * (trapHz / TrapHz);
}
