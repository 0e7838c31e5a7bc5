using Bridge.Apparatus;
using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Files;
using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Errors;
using Bridge.Protos.V1;

namespace Bridge.DeviceGateway.Shots;

/// <summary>What the gateway tells clients of its apparatus.</summary>
internal static class Description
{
    public static DescribeApparatusResponse Of(ApparatusSettings apparatus, Wiring wiring, bool simulated) => new()
    {
        Version = typeof(Description).Assembly.GetName().Version?.ToString(3),
        Simulated = simulated,
        ApparatusToml = apparatus.Toml,
        Devices = { wiring.Both.Select(Of) },
        Limits = { wiring.Both.SelectMany(device => device.Settings.BoundsOn(device.Model)).Select(limit => limit.ToMessage()) },
        Trigger = apparatus.Shot.ExternalTrigger ? TriggerSource.External : TriggerSource.Software,
        Defaults = Messages.Options(apparatus.Shot, uncompensated: false),
        MaxWaveformRows = RequestLimits.WaveformRows,
        MaxMessageBytes = RequestLimits.MessageBytes,
    };

    private static DeviceDescription Of(DeviceBinding device) => new()
    {
        Device = device.Name,
        Driver = device.Model.Name,
        Link = device.Instrument.Link.ToString(),
        SampleUs = device.Settings.SampleUs,
        Memory = device.Model.MaxEntries,
        HoldsDuringUpload = device.Model.HoldsLevelDuringUpload,
    };
}
