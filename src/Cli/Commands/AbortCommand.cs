using System.CommandLine;
using System.Text.Json.Nodes;
using Bridge.Cli.Shell;
using Bridge.DeviceGateway.Api;

namespace Bridge.Cli.Commands;

/// <summary><c>becbridge abort</c></summary>
internal static class AbortCommand
{
    public static Command Create()
    {
        var command = new Command("abort", "Stop the shot in progress, whoever owns it, and make the outputs safe.");
        var gateway = new GatewayFlags(command);
        command.Action = new CommandAction(async (parsed, terminal) =>
        {
            using var client = gateway.Connect(parsed);
            var status = await client.AbortAsync(GatewayFlags.Owner("abort"), terminal.Cancellation);
            GatewayFlags.RequireKnownOutputs(status);
            terminal.Result(
                new JsonObject(
                    status.Devices.Select(device => KeyValuePair.Create<string, JsonNode?>(device.Device, device.Output.Word()))),
                "The outputs were made safe, and read back.");
            return ExitStatus.Done;
        });
        return command;
    }
}
