using System.Text.Json.Nodes;
using Bridge.Apparatus;
using Bridge.Apparatus.Files;
using Bridge.DeviceGateway.Options;
using Bridge.DeviceGateway.Security;
using Bridge.DeviceGateway.Service;
using Bridge.Lab.Common;
using Bridge.Lab.Serving;
using Bridge.Lab.Shots;
using Bridge.Physics;
using Bridge.Protos.V1;
using Microsoft.Extensions.Logging.Abstractions;
using OutputWarnings = Bridge.DeviceGateway.Shots.LiveOutputs;

namespace Bridge.Lab;

/// <summary>The gateway, which checks waveforms and plays them on real or simulated instruments.</summary>
public sealed class GatewayServer : LabServer
{
    private readonly ServeOptions _options;
    private readonly GatewayOptions _gateway;
    private volatile Func<GatewayStatus>? _status;
    private GatewayHost? _host;
    private IAsyncDisposable? _running;

    /// <summary>Reads and checks what the options name.</summary>
    /// <param name="apparatus">The bench. If its file changes, nothing more is armed.</param>
    /// <param name="options">How to run.</param>
    public GatewayServer(ApparatusSettings apparatus, ServeOptions options)
    {
        SimulatedServing.CheckOptions(options);
        _options = options;
        _gateway = new GatewayOptions(apparatus)
        {
            ApparatusWatch = ApparatusWatch.Of(apparatus),
            Listen = ListenAddress.Parse(options.Listen, options.Credentials is { } folder ? Credentials.Load(folder) : null),
            JournalPath = options.Journal,
            MeasurementFolder = options.Measurements,
            Logging = options.Logging ?? NullLoggerFactory.Instance,
        };
    }

    /// <summary>Where it listens, with the port that was really bound. It must have started.</summary>
    public string Url => Host.Url;

    /// <inheritdoc/>
    public override IReadOnlyList<string> LiveOutputs => _status is { } status ? OutputWarnings.Warnings(status()) : LeftLive(_options.Journal);

    internal GatewayHost Host => _host ?? throw new InvalidOperationException("The gateway has not started.");

    internal ApparatusSettings Apparatus => _gateway.Apparatus;

    internal ListenAddress Listen => _gateway.Listen;

    internal Experiment? SimulatedCloud => _options.Simulate;

    /// <summary>What a gateway that is gone may have left live, by its journal. It needs no apparatus file, which may be the trouble.</summary>
    public static IReadOnlyList<string> LeftLive(string journal) => OutputWarnings.Warnings(journal);

    /// <inheritdoc/>
    public override async Task<WorkflowResult> StartAsync(IProgress<Update>? progress = null, CancellationToken cancellation = default)
    {
        bool simulated = _options.Simulate is not null;
        if (simulated)
        {
            var serving = await SimulatedServing.StartAsync(_gateway, _options, new Caller(progress, cancellation));
            _running = serving;
            _host = serving.Host;
        }
        else
        {
            _running = _host = await GatewayHost.StartAsync(_gateway with { Starting = status => _status = status }, cancellation);
        }

        return new PlainResult(
            new JsonObject { ["url"] = Url, ["journal"] = _options.Journal, ["simulated"] = simulated },
            $"The gateway listens at {Url}, drives {(simulated ? "SIMULATED" : "real")} hardware, and journals to {_options.Journal}.");
    }

    /// <inheritdoc/>
    public override async Task StopAsync()
    {
        await Host.Core.StopAsync();
        Abort.RequireKnownOutputs(Host.Core.Status.Current);
    }

    private protected override ValueTask ReleaseAsync() => Interlocked.Exchange(ref _running, null)?.DisposeAsync() ?? ValueTask.CompletedTask;
}
