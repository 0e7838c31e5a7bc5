using Bridge.Apparatus.Coil;
using Bridge.Apparatus.Instruments;
using Bridge.Apparatus.Lattice;
using Bridge.DeviceGateway.Drivers;

namespace Bridge.Apparatus.Actuators;

/// <summary>The coil or the lattice with its driver, and its limits in that instrument's own unit.</summary>
internal sealed record DeviceBinding(DeviceSettings Settings, Driver Driver, OutputLimits Limits)
{
    public string Name => Settings.Name;

    public Capabilities Model => Driver.Capabilities;

    public long SampleNs => (long)Math.Round(Settings.SampleUs * 1000);

    public InstrumentSettings Instrument => new(LinkAddress.Parse(Settings.Link.OriginalString), Limits)
    {
        Channel = Settings.Channel,
        CarrierMhz = (Settings as LatticeSettings)?.CarrierMhz ?? 0,
    };

    public static DeviceBinding For(CoilSettings coil, Driver driver)
    {
        // A jump of the command asks L × jump / lag of the supply, on top of what the resistance takes at the largest current.
        double resistiveVolts = coil.ResistanceOhm * Math.Max(Math.Abs(coil.MinAmps), Math.Abs(coil.MaxAmps));
        double spareVolts = Math.Max(coil.SupplyVolts - resistiveVolts, 0.02 * coil.SupplyVolts);
        var model = driver.Capabilities;
        var limits = new OutputLimits(
            Math.Max(coil.MinAmps / coil.AmpsPerVolt, model.MinLevel),
            Math.Min(coil.MaxAmps / coil.AmpsPerVolt, model.MaxLevel),
            coil.SafeAmps / coil.AmpsPerVolt)
        {
            MaxStep = 0.95 * spareVolts * coil.LagUs / coil.InductanceUh / coil.AmpsPerVolt,
            StepPause = WholeMilliseconds(8 * coil.LagUs),
        };
        return new DeviceBinding(coil, driver, limits);
    }

    public static DeviceBinding For(LatticeSettings lattice, Driver driver)
    {
        var (curve, model) = (lattice.Curve, driver.Capabilities);
        double lowest = Math.Max(Math.Min(0, curve.Drive(curve.LowestDepthEr)), model.MinLevel);
        double highest = Math.Min(curve.Drive(lattice.MaxDepthEr), model.MaxLevel);
        double safe = curve.Drive(lattice.SafeDepthEr);
        var limits = curve.Unit == DriveUnit.Word
            ? new OutputLimits(0, Math.Floor(highest + 1e-9), Math.Floor(safe + 1e-9))
            : new OutputLimits(lowest, highest, safe);
        return new DeviceBinding(lattice, driver, limits);
    }

    /// <summary>Rounds up, since a timer drops what is left over of a millisecond.</summary>
    public static TimeSpan WholeMilliseconds(double us) => TimeSpan.FromMilliseconds(Math.Ceiling(us / 1000));
}
