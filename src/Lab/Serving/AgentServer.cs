using System.Text.Json.Nodes;
using Bridge.Apparatus;
using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Files;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Agents;
using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Links;
using Bridge.Lab.Common;
using Bridge.Waveforms;

namespace Bridge.Lab;

/// <summary>An agent, which puts an instrument on a serial or TCP link onto MQTT, within the limits of its apparatus file.</summary>
public sealed class AgentServer : LabServer
{
    private readonly ApparatusSettings _apparatus;
    private readonly DeviceBinding _device;
    private readonly MqttAddress _topic;
    private readonly LinkAddress _link;
    private readonly DriverContext _context;
    private volatile AgentHost? _agent;

    /// <summary>Checks that the apparatus expects an agent for this device.</summary>
    /// <param name="apparatus">Gives the driver, the broker and topic, and the limits to keep.</param>
    /// <param name="device">The instrument's table in the apparatus file, such as "coil".</param>
    /// <param name="link">Where the instrument is: serial://PORT?baud=N or tcp://HOST:PORT.</param>
    public AgentServer(ApparatusSettings apparatus, string device, string link)
    {
        var devices = Wiring.Of(apparatus).Both;
        _apparatus = apparatus;
        _link = ParseLink(link);
        _device = Array.Find(devices, known => known.Name == device) ?? throw new InputException(
            $"{apparatus.Name} has no device {Spelling.Quote(device)}. {Spelling.Suggest(device, [.. devices.Select(known => known.Name)])}");
        _topic = _device.Instrument.Link as MqttAddress ?? throw new InputException(
            $"{apparatus.Name}: {device}.link is {_device.Instrument.Link}, so the gateway would not look for an agent. "
            + $"Make it mqtt://BROKER:1883/lab/{device}.");
        _context = new DriverContext { MqttAccess = MqttAccess.Load(apparatus.Mqtt) };
    }

    /// <inheritdoc/>
    public override IReadOnlyList<string> LiveOutputs
    {
        get
        {
            if (_agent is not { } agent)
            {
                return LeftLive(_device.Name, $"{_link}");
            }

            return agent.Warning is { } warning ? [warning] : [];
        }
    }

    /// <summary>What an agent that is gone may have left live on a link. It needs no apparatus file, which may be the trouble.</summary>
    public static IReadOnlyList<string> LeftLive(string device, string link)
    {
        try
        {
            string? level = InstrumentClaim.LevelLeftBehind(InstrumentClaim.SharedFolder, LinkAddress.Parse(link));
            return level is null ? [] : [LevelText.Warning(device, level)];
        }
        catch (InputException)
        {
            // No agent can have run on it.
            return [];
        }
    }

    /// <inheritdoc/>
    public override async Task<WorkflowResult> StartAsync(IProgress<Update>? progress = null, CancellationToken cancellation = default)
    {
        var agent = _agent = new AgentHost(_device, _link, InstrumentClaim.SharedFolder);
        await agent.StartAsync(_topic, _context, ApparatusWatch.Of(_apparatus), new Caller(progress, cancellation).Say, cancellation);
        return new PlainResult(
            new JsonObject { ["device"] = _device.Name, ["identity"] = agent.Identity, ["link"] = $"{_link}", ["mqtt"] = $"{_topic}" },
            $"{agent.Identity} at {_link} is safe, and serves {_topic}.");
    }

    /// <inheritdoc/>
    public override async Task StopAsync()
    {
        await ReleaseAsync();
        if (_agent?.Warning is not null)
        {
            throw new InstrumentException(InstrumentFault.Link, $"The {_device.Name}'s output is unknown.");
        }
    }

    private protected override ValueTask ReleaseAsync() => _agent?.DisposeAsync() ?? ValueTask.CompletedTask;

    private static LinkAddress ParseLink(string text)
    {
        try
        {
            return LinkAddress.Parse(text);
        }
        catch (InputException error)
        {
            throw new InputException($"`Link`: {error.Message}", error);
        }
    }
}
