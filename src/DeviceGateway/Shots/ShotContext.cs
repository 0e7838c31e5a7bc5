using Bridge.Apparatus.Files;
using Bridge.DeviceGateway.Journal;
using Bridge.DeviceGateway.Monitoring;
using Bridge.DeviceGateway.Options;
using Bridge.DeviceGateway.Outputs;
using Google.Protobuf.WellKnownTypes;

namespace Bridge.DeviceGateway.Shots;

/// <summary>The parts of a gateway that every shot works with.</summary>
internal sealed record ShotContext(
    GatewayOptions Options, Wiring Wiring, OutputPair Outputs, ShotJournal Journal, StatusBoard Status, Telemetry Telemetry)
{
    public TimeProvider Clock => Options.Clock;

    public Timestamp Now => Clock.GetUtcNow().ToTimestamp();
}
