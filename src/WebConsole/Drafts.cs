using System.Text.Json.Nodes;
using Bridge.Apparatus.Actuators;
using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Service;
using Bridge.Lab.Clouds;
using Bridge.Lab.Simulated;
using Bridge.Protos.V1;
using Bridge.Waveforms;
using Bridge.WebConsole.Plots;
using Waveform = Bridge.Waveforms.Waveform;

namespace Bridge.WebConsole;

/// <summary>A waveform that was dropped on the console, and checked.</summary>
internal sealed record Draft(string Name, Waveform Waveform, PlayOptions Options, PlanVerdict Verdict)
{
    public required Panel[] Panels { get; set; }
}

/// <summary>Reads, checks and dry-runs the console's waveforms. None of it touches the gateway's instruments.</summary>
internal sealed class Drafts(Gateway gateway, ConsoleOptions options) : IAsyncDisposable
{
    private readonly Recent<Draft> _recent = new("waveform");
    private readonly SemaphoreSlim _dryRunTurn = new(1);
    private DryRunner? _runner;

    public (string Id, Draft Draft) Add(Stream file, string name, TableOptions table, PlayOptions play)
    {
        var scale = options.Experiment?.Scale;
        var waveform = WaveformScale.Resolve(WaveformFile.Read(file, name, scale, table), name, scale);
        var plan = gateway.Requests.Plan(waveform.ToMessage(), play);
        var draft = new Draft(name, waveform, play, plan.Verdict) { Panels = Panels.Of(plan) };
        return (_recent.Add(draft), draft);
    }

    public Draft Find(string id) => _recent.Find(id);

    public async Task<JsonObject> DryRunAsync(string id, CancellationToken cancellation)
    {
        var draft = Find(id);
        var experiment = options.Experiment
            ?? throw new InputException("A dry run needs a cloud. Start the gateway with `Experiment`.");

        // One at a time, since the gateway shares its processor with them.
        await _dryRunTurn.WaitAsync(cancellation);
        try
        {
            _runner ??= await DryRunner.StartAsync(
                experiment, options.Apparatus, new BenchOptions { TcpOnly = true }, CancellationToken.None);
            var run = await _runner.RunAsync(draft.Waveform, draft.Name, draft.Options, progress: null, cancellation);
            draft.Panels = Panels.WithDryRun(draft.Panels, run.Delivered);
            var figures = run.Atoms.Figures;
            return new JsonObject
            {
                ["phaseSpread"] = figures.PhaseSpread,
                ["excitedFraction"] = figures.ExcitedFraction,
                ["siteSpread"] = figures.SiteSpread,
                ["warnings"] = new JsonArray(
                    [.. run.Warnings.Concat(FigureOutput.DurationWarning(draft.Waveform, experiment)).Select(text => (JsonNode)text)]),
            };
        }
        finally
        {
            _dryRunTurn.Release();
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _dryRunTurn.WaitAsync();
        await (_runner?.DisposeAsync() ?? ValueTask.CompletedTask);
        _dryRunTurn.Dispose();
    }
}
