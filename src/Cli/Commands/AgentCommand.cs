using System.CommandLine;
using System.Text.Json.Nodes;
using Bridge.Apparatus;
using Bridge.Apparatus.Files;
using Bridge.Apparatus.Instruments;
using Bridge.Cli.Shell;
using Bridge.DeviceGateway.Agents;
using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Links;
using Bridge.Waveforms;

namespace Bridge.Cli.Commands;

/// <summary><c>becbridge agent</c></summary>
internal static class AgentCommand
{
    public static Command Create()
    {
        var apparatusFile = Flags.File("--apparatus", "Gives the driver, the broker and topic, and the limits to keep.", required: true);
        var deviceName = Flags.Choice("--device", "Which of the file's two instruments this is.", ["coil", "lattice"], required: true);
        var link = Flags.Text("--link", "URL", "Where the instrument is: serial://PORT?baud=N or tcp://HOST:PORT.", required: true);
        var command = new Command("agent", "Put an instrument on a serial or TCP link onto MQTT, within its limits.")
        {
            apparatusFile, deviceName, link,
        };
        command.Action = new CommandAction(async (parsed, terminal) =>
        {
            // Whatever keeps this agent from starting, the last one may have been killed with its output on.
            var instrumentLink = ParseLink(parsed.GetRequiredValue(link));
            string name = parsed.GetRequiredValue(deviceName);
            terminal.LiveOutputs = () =>
                InstrumentClaim.LevelLeftBehind(InstrumentClaim.SharedFolder, instrumentLink) is { } level ? [LevelText.Warning(name, level)] : [];
            using var duty = new HardwareDuty();

            string path = parsed.GetRequiredValue(apparatusFile);
            var apparatus = ApparatusFile.Load(path);
            var wiring = Wiring.Of(apparatus);
            var device = name == "coil" ? wiring.Coil : wiring.Lattice;
            var topic = device.Instrument.Link as MqttAddress ?? throw new InputException(
                $"{apparatus.Name}: {device.Name}.link is {device.Instrument.Link}, so the gateway would not look for an agent. "
                + $"Make it mqtt://BROKER:1883/lab/{device.Name}.");
            var context = new DriverContext { MqttAccess = MqttAccess.Load(apparatus.Mqtt) };
            var agent = new AgentHost(device, instrumentLink, InstrumentClaim.SharedFolder);
            await using (agent)
            {
                terminal.LiveOutputs = () => agent.Warning is { } warning ? [warning] : [];
                await agent.StartAsync(topic, context, ApparatusWatch.Of(path, apparatus), terminal.Say, terminal.Cancellation);
                var ready = new JsonObject
                {
                    ["device"] = device.Name,
                    ["identity"] = agent.Identity,
                    ["link"] = $"{agent.Link}",
                    ["mqtt"] = $"{topic}",
                };
                string text = $"{agent.Identity} at {agent.Link} is safe, and serves {topic}. Ctrl-C makes it safe and stops.";
                await HardwareDuty.AnnounceAndWaitAsync(() => terminal.Result(ready, text), terminal.Cancellation);
            }

            return agent.Warning is null
                ? ExitStatus.Done
                : throw new CommandFailedException(ExitStatus.DeviceFailed, $"The {device.Name}'s output is unknown.");
        });
        return command;
    }

    private static LinkAddress ParseLink(string text)
    {
        try
        {
            return LinkAddress.Parse(text);
        }
        catch (InputException error)
        {
            throw new InputException($"--link: {error.Message}", error);
        }
    }
}
