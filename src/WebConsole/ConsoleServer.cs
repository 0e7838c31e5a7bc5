using System.CommandLine;
using System.Net;
using Bridge.Cli.Shell;
using Bridge.DeviceGateway.Options;
using Bridge.DeviceGateway.Security;
using Bridge.Physics;

namespace Bridge.WebConsole;

/// <summary>The console's side of <c>serve</c>.</summary>
internal sealed class ConsoleFlags
{
    private readonly Option<string> _url = Flags.Text(
        "--console", "URL", "Where to serve the web console. By default at the port after that of --listen.");
    private readonly Option<string> _experiment = Flags.File(
        "--experiment", "The cloud for the console's dry runs. By default that of --simulate.");

    /// <summary>Adds the flags to the command.</summary>
    public ConsoleFlags(Command command)
    {
        command.Add(_url);
        command.Add(_experiment);
    }

    /// <summary>Reads what the flags name, so that a mistake shows before any instrument is touched.</summary>
    public ConsoleOptions Read(ParseResult parsed, GatewayOptions gateway)
    {
        var (grpc, credentials) = (gateway.Listen.EndPoint, gateway.Listen.Credentials);
        var beside = new IPEndPoint(grpc.Address, grpc.Port is 0 or IPEndPoint.MaxPort ? 0 : grpc.Port + 1);
        return new ConsoleOptions(gateway.Apparatus)
        {
            Listen = ListenAddress.Parse(parsed.GetValue(_url) ?? $"{(credentials is null ? "http" : "https")}://{beside}", credentials),
            Experiment = (parsed.GetValue(_experiment) ?? parsed.GetValue<string>("--simulate")) is { } path ? Experiment.Load(path) : null,
        };
    }
}
