using Bridge.Apparatus.Actuators;
using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.Apparatus.Coil;

/// <summary>Reads the table <c>[coil]</c>.</summary>
internal static class CoilTable
{
    public static CoilActuator Read(TomlSection table)
    {
        double minAmps = table.Number("min_amps");
        var firstEddy = ReadEddy(table, "eddy", CoilFigures.EddyCeiling);
        var secondEddy = ReadEddy(table, "eddy2", CoilFigures.EddyCeiling - firstEddy.Fraction);
        var coil = new CoilActuator
        {
            Driver = ActuatorKeys.Driver(table),
            Link = ActuatorKeys.Link(table),
            Channel = ActuatorKeys.Channel(table),
            SampleUs = ActuatorKeys.SampleUs(table),
            DelayUs = ActuatorKeys.DelayUs(table),
            LagUs = table.Number("lag_us", ActuatorKeys.TimeConstantUs),
            AmpsPerVolt = table.Number("amps_per_volt", Bounds.Positive),
            ReferenceAmps = table.Number("reference_amps", Bounds.Positive),
            TrapHz = table.Number("trap_hz", Bounds.Positive),
            MinAmps = minAmps,
            MaxAmps = table.Number("max_amps", Bounds.Above(minAmps)),
            SafeAmps = table.OptionalNumber("safe_amps") ?? 0,
            InductanceUh = table.Number("inductance_uh", Bounds.Positive),
            ResistanceOhm = table.Number("resistance_ohm", Bounds.NonNegative),
            SupplyVolts = table.Number("supply_volts", Bounds.Positive),
            EddyFraction = firstEddy.Fraction,
            EddyUs = firstEddy.TimeUs,
            Eddy2Fraction = secondEddy.Fraction,
            Eddy2Us = secondEddy.TimeUs,
        };
        if (coil.SafeAmps < coil.MinAmps || coil.SafeAmps > coil.MaxAmps)
        {
            throw table.Error("safe_amps", Invariant($"is {coil.SafeAmps}. Set it between min_amps and max_amps."));
        }

        return Math.Abs(coil.SafeAmps) * coil.ResistanceOhm < coil.SupplyVolts
            ? coil
            : throw table.Error("safe_amps", "needs more than supply_volts across resistance_ohm. Lower it.");
    }

    private static EddyMode ReadEddy(TomlSection table, string name, double largestFraction)
    {
        double fraction = table.OptionalNumber($"{name}_fraction", Bounds.Between(0, largestFraction)) ?? 0;
        string key = $"{name}_us";
        double timeUs = fraction > 0 ? table.Number(key, ActuatorKeys.TimeConstantUs) : table.OptionalNumber(key, Bounds.NonNegative) ?? 0;
        return new EddyMode(fraction, timeUs);
    }
}
