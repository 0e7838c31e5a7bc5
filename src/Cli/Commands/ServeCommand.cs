using System.CommandLine;
using Bridge.Cli.Shell;
using Bridge.Lab;
using Bridge.WebConsole;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;

namespace Bridge.Cli.Commands;

/// <summary><c>becbridge serve</c></summary>
internal sealed class ServeCommand
{
    private readonly Option<string> _apparatus = Flags.File("--apparatus", "The bench to drive.", required: true);
    private readonly Option<string> _listen =
        Flags.Text("--listen", "URL", "Where to listen. Port 0 picks a free one. Off loopback it takes https and --credentials.");
    private readonly Option<string> _credentials = Flags.Text("--credentials", "DIR", "The folder that 'becbridge credentials' made.");
    private readonly Option<string> _journal = Inputs.Journal();
    private readonly Option<string> _measurements =
        Flags.Text("--measurements", "DIR", "A folder in which the imaging program drops each shot's measurement.");
    private readonly Option<bool> _verbose = Flags.Switch("--verbose", "Log every change of state.");
    private readonly Option<string> _simulate =
        Flags.Text("--simulate", "EXPERIMENT", "Run on simulated hardware with this cloud, and open none of the file's links.");
    private readonly Option<string> _truth = Inputs.Truth();
    private readonly Option<int?> _seed = Inputs.Seed();
    private readonly Option<double?> _noise = Flags.Number("--noise", "The simulated camera's noise, as a share of the peak. By default 0.01.");
    private readonly Option<double?> _atomSpread =
        Flags.Number("--atom-spread", "The simulated atom number's rms change from shot to shot. By default 0.05.");
    private readonly Option<string> _console =
        Flags.Text("--console", "URL", "Where to serve the web console. By default at the port after that of --listen.");
    private readonly Option<string> _experiment =
        Flags.File("--experiment", "The cloud for the console's dry runs. By default that of --simulate.");

    public static Command Create() => new ServeCommand().Build();

    private static ILoggerFactory Logging(bool json, bool verbose) => LoggerFactory.Create(logging =>
    {
        const string Time = "yyyy-MM-dd'T'HH:mm:ss.fff'Z'";
        logging.SetMinimumLevel(verbose ? LogLevel.Debug : LogLevel.Information);
        logging.AddConsole(console =>
        {
            console.LogToStandardErrorThreshold = LogLevel.Trace;
            console.QueueFullMode = ConsoleLoggerQueueFullMode.DropWrite;
        });
        if (json)
        {
            logging.AddJsonConsole(format => StampInUtc(format, Time));
        }
        else
        {
            logging.AddSimpleConsole(format =>
            {
                StampInUtc(format, $"{Time} ");
                format.SingleLine = true;
            });
        }
    });

    private static void StampInUtc(ConsoleFormatterOptions format, string pattern)
    {
        format.TimestampFormat = pattern;
        format.UseUtcTimestamp = true;
    }

    private Command Build()
    {
        _listen.DefaultValueFactory = _ => GatewayAddress.DefaultUrl;
        var command = new Command("serve", "Run the gateway, which checks waveforms and plays them on the instruments.")
        {
            _apparatus, _listen, _credentials, _journal, _measurements, _verbose,
            _simulate, _truth, _seed, _noise, _atomSpread, _console, _experiment,
        };
        command.Action = new CommandAction(RunAsync);
        return command;
    }

    private async Task<ExitStatus> RunAsync(ParseResult parsed, Terminal terminal)
    {
        // Whatever keeps this gateway from starting, the last one may have been killed with its outputs on.
        terminal.LiveOutputs = () => GatewayServer.LeftLive(parsed.GetRequiredValue(_journal));
        using var duty = new HardwareDuty();
        using var logging = Logging(terminal.WantsJson, parsed.GetValue(_verbose));
        await using var gateway = new GatewayServer(parsed.ApparatusOf(_apparatus)!, Options(parsed, logging));
        await using var console = new ConsoleServer(gateway, parsed.GetValue(_console), parsed.ExperimentOf(_experiment), FlagNames.In);
        terminal.LiveOutputs = () => gateway.LiveOutputs;

        var ready = await gateway.StartAsync(terminal.Updates, terminal.Cancellation);
        string consoleUrl = await console.StartAsync(terminal.Cancellation);
        var json = ready.ToJson();
        json.Insert(1, "console_url", consoleUrl);
        string text = $"{ready.Summary} Its console is at {consoleUrl}. Ctrl-C makes the outputs safe and stops it.";
        await HardwareDuty.AnnounceAndWaitAsync(() => terminal.Result(json, text), terminal.Cancellation);
        await gateway.StopAsync();
        return ExitStatus.Done;
    }

    private ServeOptions Options(ParseResult parsed, ILoggerFactory logging) => new()
    {
        Journal = parsed.GetRequiredValue(_journal),
        Listen = parsed.GetRequiredValue(_listen),
        Credentials = parsed.GetValue(_credentials),
        Measurements = parsed.GetValue(_measurements),
        Logging = logging,
        Simulate = parsed.ExperimentOf(_simulate),
        Truth = parsed.ApparatusOf(_truth),
        Seed = parsed.GetValue(_seed),
        Noise = parsed.GetValue(_noise),
        AtomSpread = parsed.GetValue(_atomSpread),
    };
}
