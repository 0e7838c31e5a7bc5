using System.Text.Json.Nodes;
using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Errors;
using Bridge.Lab.Common;
using Bridge.Protos.V1;

namespace Bridge.Lab.Shots;

/// <summary>Makes a gateway's outputs safe, and insists that this was confirmed.</summary>
internal static class Abort
{
    public static async Task<WorkflowResult> RunAsync(GatewayAddress gateway, CancellationToken cancellation)
    {
        using var client = gateway.Connect();
        var status = await client.AbortAsync(GatewayAddress.Owner("abort"), cancellation);
        RequireKnownOutputs(status);
        var json = new JsonObject();
        foreach (var device in status.Devices)
        {
            json[device.Device] = device.Output.Word();
        }

        return new PlainResult(json, "The outputs were made safe, and read back.");
    }

    public static void RequireKnownOutputs(GatewayStatus status)
    {
        if (status.Devices.FirstOrDefault(device => device.Output == OutputState.Unknown) is { } unknown)
        {
            string level = unknown.LastLevel.Length > 0 ? $", and may be at {unknown.LastLevel}" : "";
            throw new InstrumentException(
                InstrumentFault.Link, $"The {unknown.Device} could not be confirmed safe{level}: check it at the bench. {unknown.Problem}");
        }
    }
}
