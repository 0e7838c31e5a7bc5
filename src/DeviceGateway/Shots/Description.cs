using Bridge.Apparatus;
using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Coil;
using Bridge.Apparatus.Files;
using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Errors;
using Bridge.Protos.V1;

namespace Bridge.DeviceGateway.Shots;

/// <summary>What the gateway tells clients of its apparatus.</summary>
internal static class Description
{
    public static DescribeApparatusResponse Of(Apparatus apparatus, Wiring wiring, bool simulated) => new()
    {
        Version = typeof(Description).Assembly.GetName().Version?.ToString(3),
        Simulated = simulated,
        ApparatusToml = apparatus.Toml,
        Devices = { Of(wiring.Coil), Of(wiring.Lattice) },
        Limits = { new ShotLimits(apparatus, wiring).All.Select(watch => watch.Limit) },
        Trigger = apparatus.Shot.ExternalTrigger ? TriggerSource.External : TriggerSource.Software,
        Defaults = Messages.Options(apparatus.Shot, uncompensated: false),
        MaxWaveformRows = RequestLimits.WaveformRows,
        MaxMessageBytes = RequestLimits.MessageBytes,
    };

    private static DeviceDescription Of(DeviceBinding device) => new()
    {
        Device = device.Name,
        Driver = device.Driver.Name,
        Link = device.Instrument.Link.ToString(),
        SampleUs = device.Settings.SampleUs,
        Memory = device.Model.MaxEntries,
        HoldsDuringUpload = device.Model.HoldsLevelDuringUpload,
    };
}
