using System.CommandLine;
using System.Text.Json.Nodes;
using Bridge.Cli.Shell;
using Bridge.DeviceGateway.Configuration;
using Bridge.DeviceGateway.Drivers;
using Bridge.DeviceGateway.Links;
using Bridge.DeviceGateway.Mqtt;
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
            var apparatus = ApparatusFile.Load(parsed.GetRequiredValue(apparatusFile));
            var wiring = Wiring.Of(apparatus);
            var device = parsed.GetRequiredValue(deviceName) == "coil" ? wiring.Coil : wiring.Lattice;
            var topic = device.Instrument.Link as MqttAddress ?? throw new InputException(
                $"{apparatus.Name}: {device.Name}.link is {device.Instrument.Link}, so the gateway would not look for an agent. "
                + $"Make it mqtt://BROKER:1883/lab/{device.Name}.");
            var settings = device.Instrument with { Link = ParseLink(parsed.GetRequiredValue(link)) };
            var context = new DriverContext { MqttAccess = MqttAccess.Load(apparatus.Mqtt) };
            try
            {
                await using var agent = await MqttAgent.StartAsync(
                    device.Driver, settings, topic, context, terminal.Cancellation, terminal.Say);
                terminal.Result(
                    new JsonObject
                    {
                        ["device"] = device.Name,
                        ["identity"] = agent.Identity,
                        ["link"] = $"{settings.Link}",
                        ["mqtt"] = $"{topic}",
                    },
                    $"{agent.Identity} at {settings.Link} is safe, and serves {topic}. Ctrl-C makes it safe and stops.");
                await Task.Delay(Timeout.Infinite, terminal.Cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                await agent.DisposeAsync();
                return agent.IsSafe
                    ? ExitStatus.Done
                    : throw new CommandFailedException(
                        ExitStatus.DeviceFailed, $"The {device.Name}'s output is unknown. Check it at the instrument.");
            }
            catch (InstrumentException error)
            {
                throw new CommandFailedException(ExitStatus.DeviceFailed, error.Message);
            }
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
