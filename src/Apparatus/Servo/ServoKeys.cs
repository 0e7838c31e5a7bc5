using Bridge.Apparatus.Lattice;
using Bridge.Waveforms;

namespace Bridge.Apparatus.Servo;

/// <summary>The keys of <c>[lattice]</c> that describe an intensity servo.</summary>
internal static class ServoKeys
{
    public const string Slope = "depth_er_per_volt";
    public const string Volts = "calibration_volts";

    // No generator goes this far, so a straight-line calibration is never what ends the range.
    private const double LineSpanVolts = 100;

    public static DepthCurve ReadCurve(TomlSection table)
    {
        var curve = table.Has(Volts) ? DepthTableKeys.Read(table, Volts, Bounds.Any) : ReadLine(table);
        return table.Has("carrier_mhz")
            ? throw table.Error("carrier_mhz", "has no meaning for a lattice that is driven by a voltage. Remove it.")
            : curve;
    }

    private static TabulatedCurve ReadLine(TomlSection table)
    {
        double slope = table.Number(Slope, new Bounds(0, 1e6, ExcludesMin: true));
        double offset = table.OptionalNumber("offset_volts", Bounds.Between(-LineSpanVolts, LineSpanVolts)) ?? 0;
        return new TabulatedCurve([offset, offset + LineSpanVolts], [0, slope * LineSpanVolts]);
    }
}
