using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Aom;
using Bridge.Apparatus.Lattice;
using Bridge.Apparatus.Servo;
using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.Apparatus.Files;

/// <summary>Reads the table <c>[lattice]</c>. Its one calibration tells whether it is an AOM's or an intensity servo's.</summary>
internal static class LatticeTable
{
    public static LatticeActuator Read(TomlSection table)
    {
        bool isServo = CalibrationKey(table) is ServoKeys.Volts or ServoKeys.Slope;
        var curve = isServo ? ServoKeys.ReadCurve(table) : AomKeys.ReadCurve(table);
        string driver = ActuatorKeys.Driver(table);
        var link = ActuatorKeys.Link(table);
        double sampleUs = ActuatorKeys.SampleUs(table);
        double maxDepthEr = table.Number("max_depth_er", Bounds.Above(curve.LowestDepthEr));
        LatticeActuator lattice = isServo
            ? new ServoActuator { Driver = driver, Link = link, SampleUs = sampleUs, Curve = curve, MaxDepthEr = maxDepthEr }
            : new AomActuator { Driver = driver, Link = link, SampleUs = sampleUs, Curve = curve, MaxDepthEr = maxDepthEr };
        lattice = lattice with
        {
            Channel = ActuatorKeys.Channel(table),
            DelayUs = ActuatorKeys.DelayUs(table),
            LagUs = table.OptionalNumber("lag_us", Bounds.Between(0, ActuatorKeys.TimeConstantUs.Max)) ?? 0,
            CarrierMhz = isServo ? 0 : table.Number("carrier_mhz", Bounds.Positive),
            SafeDepthEr = table.OptionalNumber("safe_depth_er") ?? 0,
        };
        return lattice.SafeDepthEr >= curve.LowestDepthEr && lattice.SafeDepthEr <= lattice.DeepestEr
            ? lattice
            : throw table.Error("safe_depth_er", Invariant(
                $"is {lattice.SafeDepthEr}, but this lattice allows {curve.LowestDepthEr} to {lattice.DeepestEr}. Set it in that range."));
    }

    private static string CalibrationKey(TomlSection table)
    {
        string[] kinds = [AomKeys.SaturationWord, AomKeys.Words, ServoKeys.Volts, ServoKeys.Slope];
        return kinds.Where(table.Has).ToArray() switch
        {
            [var only] => only,
            [var first, var second, ..] => throw table.Error(second, $"is a second calibration beside {first}. Keep one."),
            _ when table.Has(AomKeys.SaturationDepth) => AomKeys.SaturationWord,
            _ => throw table.Error($"has no calibration. Add one of {string.Join(", ", kinds)}."),
        };
    }
}
