using System.CommandLine;
using Bridge.Cli.Shell;
using Bridge.Lab;

namespace Bridge.Cli.Commands;

/// <summary><c>becbridge agent</c></summary>
internal static class AgentCommand
{
    public static Command Create()
    {
        var apparatus = Flags.File("--apparatus", "Gives the driver, the broker and topic, and the limits to keep.", required: true);
        var device = Flags.Choice("--device", "Which of the file's two instruments this is.", ["coil", "lattice"], required: true);
        var link = Flags.Text("--link", "URL", "Where the instrument is: serial://PORT?baud=N or tcp://HOST:PORT.", required: true);
        var command = new Command("agent", "Put an instrument on a serial or TCP link onto MQTT, within its limits.")
        {
            apparatus, device, link,
        };
        command.Action = new CommandAction(async (parsed, terminal) =>
        {
            // Whatever keeps this agent from starting, the last one may have been killed with its output on.
            terminal.LiveOutputs = () => AgentServer.LeftLive(parsed.GetRequiredValue(device), parsed.GetRequiredValue(link));
            using var duty = new HardwareDuty();
            await using var agent =
                new AgentServer(parsed.ApparatusOf(apparatus)!, parsed.GetRequiredValue(device), parsed.GetRequiredValue(link));
            terminal.LiveOutputs = () => agent.LiveOutputs;

            var ready = await agent.StartAsync(terminal.Updates, terminal.Cancellation);
            await HardwareDuty.AnnounceAndWaitAsync(
                () => terminal.Result(ready.ToJson(), $"{ready.Summary} Ctrl-C makes it safe and stops."), terminal.Cancellation);
            await agent.StopAsync();
            return ExitStatus.Done;
        });
        return command;
    }
}
