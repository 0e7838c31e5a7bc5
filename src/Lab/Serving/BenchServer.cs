using System.Text.Json.Nodes;
using Bridge.Apparatus;
using Bridge.Apparatus.Files;
using Bridge.Lab.Clouds;
using Bridge.Lab.Common;
using Bridge.Lab.Simulated;
using Bridge.Physics;
using Bridge.Simulator;
using Bridge.Waveforms;

namespace Bridge.Lab;

/// <summary>How the simulated bench is run by itself.</summary>
public sealed class EmulateOptions
{
    /// <summary>With an external trigger, the seconds between the sequencer's edges. By default 5.</summary>
    public double? CycleS { get; init; }

    /// <summary>A folder for emulated.toml, a copy of the apparatus file whose links lead to this bench.</summary>
    public string? Out { get; init; }
}

/// <summary>The simulated bench alone, for any program to talk to. It tells each shot's figures as a finding.</summary>
public sealed class BenchServer : LabServer
{
    private const double DefaultCycleS = 5;

    private readonly CancellationTokenSource _stop = new();
    private readonly Experiment _experiment;
    private readonly ApparatusSettings _apparatus;
    private readonly string? _folder;
    private readonly double? _cycleS;
    private EmulatedBench? _bench;
    private Task _running = Task.CompletedTask;

    /// <summary>Checks that the options suit the apparatus.</summary>
    public BenchServer(Experiment experiment, ApparatusSettings apparatus, EmulateOptions? options = null)
    {
        options ??= new EmulateOptions();
        Bounds.Between(0.1, 86_400).Require(options.CycleS, nameof(options.CycleS));
        if (!apparatus.Shot.ExternalTrigger && options.CycleS is not null)
        {
            throw new InputException(
                $"{apparatus.Name}: shot.trigger is software, so there is no sequencer. "
                + $"Set it to external, or drop `{nameof(options.CycleS)}`.");
        }

        _experiment = experiment;
        _apparatus = apparatus;
        _folder = options.Out;
        _cycleS = apparatus.Shot.ExternalTrigger ? options.CycleS ?? DefaultCycleS : null;
    }

    /// <inheritdoc/>
    public override async Task<WorkflowResult> StartAsync(IProgress<Update>? progress = null, CancellationToken cancellation = default)
    {
        var caller = new Caller(progress, cancellation);
        foreach (string warning in _experiment.Warnings)
        {
            caller.Warn(warning);
        }

        // Other programs wait in real time, so this bench must keep it.
        var bench = _bench = await EmulatedBench.StartAsync(_apparatus, new BenchOptions { Clock = TimeProvider.System });
        string? written = _folder is null ? null : WriteApparatus(_folder, bench);
        var narrator = new ShotNarrator(_experiment, bench.Simulator, caller);
        _running = Task.WhenAll(
            narrator.WatchIncidentsAsync(_stop.Token), TellShotsAsync(narrator, bench.Simulator), RunSequencerAsync(bench.Simulator));
        return Endpoints(bench, written);
    }

    /// <inheritdoc/>
    public override async Task StopAsync() => await ReleaseAsync();

    private protected override async ValueTask ReleaseAsync()
    {
        if (Interlocked.Exchange(ref _bench, null) is not { } bench)
        {
            return;
        }

        await using (bench)
        {
            await _stop.CancelAsync();
            try
            {
                await _running;
            }
            catch (OperationCanceledException)
            {
                // That is how it ends.
            }
        }

        _stop.Dispose();
    }

    private async Task TellShotsAsync(ShotNarrator narrator, SimulatedBench bench)
    {
        while (true)
        {
            var shot = await bench.NextShotAsync(_stop.Token);
            await narrator.TellAsync(shot.Number, shot, _experiment.DurationUs, PlayedHold.Of(_experiment, _apparatus.Shot), _stop.Token);
        }
    }

    private async Task RunSequencerAsync(SimulatedBench bench)
    {
        using var timer = new PeriodicTimer(_cycleS is { } seconds ? TimeSpan.FromSeconds(seconds) : Timeout.InfiniteTimeSpan);
        while (await timer.WaitForNextTickAsync(_stop.Token))
        {
            bench.SendTrigger();
        }
    }

    private string WriteApparatus(string folder, EmulatedBench bench)
    {
        var editor = new TomlEditor(_apparatus.Toml, _apparatus.Name);
        foreach (var actuator in bench.Apparatus.Actuators)
        {
            editor.Set(actuator.Name, "link", actuator.Link.OriginalString);
        }

        if (_apparatus.Interlock is { } interlock)
        {
            editor.Set("interlock", "link", bench.Broker.Link(interlock.Link.AbsolutePath).OriginalString);
        }

        // The lab's password is not for this broker.
        if (_apparatus.Mqtt != new MqttSettings())
        {
            editor.Remove("mqtt", "username").Remove("mqtt", "password_file").Remove("mqtt", "password_env").Remove("mqtt", "ca_file");
        }

        string path = Path.Combine(folder, "emulated.toml");
        AtomicFile.WriteText(path, editor.Text);
        return path;
    }

    private PlainResult Endpoints(EmulatedBench bench, string? written)
    {
        string broker = $"mqtt://127.0.0.1:{bench.Broker.Port}";
        var json = new JsonObject { ["broker"] = broker, ["apparatus"] = written, ["cycle_s"] = _cycleS };
        List<string> lines = [];
        foreach (var actuator in bench.Apparatus.Actuators)
        {
            string link = bench.PortOf(actuator).Link.OriginalString;
            json[actuator.Name] = new JsonObject { ["driver"] = actuator.Driver, ["link"] = link };
            lines.Add($"{actuator.Name,-8} {link} ({actuator.Driver})");
        }

        lines.Add($"{"broker",-8} {broker}");
        lines.AddRange(written is null ? [] : [$"The links of {written} lead here."]);
        lines.AddRange(_cycleS is null ? [] : [FormattableString.Invariant($"The sequencer sends an edge every {_cycleS} s.")]);
        return new PlainResult(json, string.Join('\n', lines));
    }
}
