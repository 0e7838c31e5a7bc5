using System.CommandLine;
using System.Text.Json.Nodes;
using Bridge.Apparatus;
using Bridge.Apparatus.Files;
using Bridge.Cli.Shell;
using Bridge.DeviceGateway.Options;
using Bridge.DeviceGateway.Security;
using Bridge.DeviceGateway.Service;
using Bridge.DeviceGateway.Shots;
using Bridge.Lab.Serving;
using Bridge.WebConsole;
using Microsoft.Extensions.Logging;

namespace Bridge.Cli.Commands;

/// <summary><c>becbridge serve</c></summary>
internal static class ServeCommand
{
    public static Command Create()
    {
        var apparatus = Flags.File("--apparatus", "The bench to drive.", required: true);
        var listen = Flags.Text(
            "--listen", "URL", "Where to listen. Port 0 picks a free one. Off loopback it takes https and --credentials.");
        listen.DefaultValueFactory = _ => GatewayFlags.DefaultUrl;
        var credentials = Flags.Text("--credentials", "DIR", "The folder that 'becbridge credentials' made.");
        var journal = GatewayFlags.Journal();
        var measurements = Flags.Text("--measurements", "DIR", "A folder in which the imaging program drops each shot's measurement.");
        var verbose = Flags.Switch("--verbose", "Log every change of state.");
        var command = new Command("serve", "Run the gateway, which checks waveforms and plays them on the instruments.")
        {
            apparatus, listen, credentials, journal, measurements, verbose,
        };
        var simulate = new SimulateFlags(command);
        var consoleFlags = new ConsoleFlags(command);
        command.Action = new CommandAction(async (parsed, terminal) =>
        {
            // Whatever keeps this gateway from starting, the last one may have been killed with its outputs on.
            terminal.LiveOutputs = () => LiveOutputs.Warnings(parsed.GetRequiredValue(journal));
            using var duty = new HardwareDuty();
            using var logging = Logging(terminal.WantsJson, parsed.GetValue(verbose));
            string apparatusPath = parsed.GetRequiredValue(apparatus);
            var bench = ApparatusFile.Load(apparatusPath);
            var options = new GatewayOptions(bench)
            {
                ApparatusWatch = ApparatusWatch.Of(apparatusPath, bench),
                Listen = ListenAddress.Parse(
                    parsed.GetRequiredValue(listen), parsed.GetValue(credentials) is { } folder ? Credentials.Load(folder) : null),
                JournalPath = parsed.GetRequiredValue(journal),
                MeasurementFolder = parsed.GetValue(measurements),
                Logging = logging,
            };
            var console = consoleFlags.Read(parsed, options);
            return await simulate.HostAsync(options, parsed, terminal, host => ServeAsync(host, options, console, terminal));
        });
        return command;
    }

    private static async Task<ExitStatus> ServeAsync(GatewayHost host, GatewayOptions options, ConsoleOptions page, Terminal terminal)
    {
        bool simulated = host.Core.Description.Simulated;
        await using var console = await ConsoleHost.StartAsync(host.Core, page, terminal.Cancellation);
        var ready = new JsonObject
        {
            ["url"] = host.Url,
            ["console_url"] = console.Url,
            ["journal"] = options.JournalPath,
            ["simulated"] = simulated,
        };
        string text = $"The gateway listens at {host.Url}, drives {(simulated ? "SIMULATED" : "real")} hardware, "
            + $"and journals to {options.JournalPath}. Its console is at {console.Url}. Ctrl-C makes the outputs safe and stops it.";
        await HardwareDuty.AnnounceAndWaitAsync(() => terminal.Result(ready, text), terminal.Cancellation);
        await host.Core.StopAsync();
        GatewayFlags.RequireKnownOutputs(host.Core.Status.Current);
        return ExitStatus.Done;
    }

    private static ILoggerFactory Logging(bool json, bool verbose) => LoggerFactory.Create(logging =>
    {
        const string Time = "yyyy-MM-dd'T'HH:mm:ss.fff'Z'";
        logging.SetMinimumLevel(verbose ? LogLevel.Debug : LogLevel.Information);

        // A terminal that nobody reads must never hold up a shot.
        logging.AddConsole(console => (console.LogToStandardErrorThreshold, console.QueueFullMode) =
            (LogLevel.Trace, Microsoft.Extensions.Logging.Console.ConsoleLoggerQueueFullMode.DropWrite));
        _ = json
            ? logging.AddJsonConsole(format => (format.TimestampFormat, format.UseUtcTimestamp) = (Time, true))
            : logging.AddSimpleConsole(
                format => (format.TimestampFormat, format.UseUtcTimestamp, format.SingleLine) = ($"{Time} ", true, true));
    });
}
