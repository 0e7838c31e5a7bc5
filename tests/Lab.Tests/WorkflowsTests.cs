using System.Collections.Concurrent;
using Bridge.Apparatus;
using Bridge.DeviceGateway;
using Bridge.Optimizer;
using Bridge.Physics;
using Bridge.Waveforms;

namespace Bridge.Lab.Tests;

/// <summary>The library as a program uses it: only what is public, and no file that it was not asked for.</summary>
public sealed class WorkflowsTests : IDisposable
{
    private static readonly Experiment Cloud = Experiment.Parse(SmallCloud.Toml);
    private static readonly ApparatusSettings Bench = ApparatusFile.Load(Repository.Example("apparatus.toml"));

    private readonly TempFolder _folder = new();

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public async Task A_ramp_for_an_apparatus_does_in_a_dry_run_what_its_optimisation_expects()
    {
        var updates = new Updates();

        var found = Workflows.Optimize(Cloud, new OptimizeOptions { Apparatus = Bench }, updates, Token);
        var played = await Workflows.DryRunAsync(found.Waveform, Cloud, Bench, null, updates, Token);

        double expected = found.ToJson()["as_played"]!["phase_spread"]!.GetValue<double>();
        Assert.Equal(expected, played.Figures.PhaseSpread, (0.1 * expected) + 2e-5);
        Assert.True(played.Figures.PhaseSpread < Workflows.Simulate(Cloud, cancellation: Token).Atoms.Figures.PhaseSpread / 10);
        string[] begun = [.. updates.Where(update => update is { Kind: UpdateKind.Stage, Fraction: null }).Select(update => update.Text)];
        Assert.Contains("Dry run", begun);
        Assert.Equal(begun.Order(), updates.Where(update => update.Kind == UpdateKind.StageEnded).Select(update => update.Text).Order());
    }

    [Fact]
    public void A_cancelled_optimisation_gives_its_best_ramp_and_resumes_to_the_uninterrupted_one()
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(Token);
        var updates = new Updates { OnProgress = stop.Cancel };
        string folder = _folder.PathOf("out");

        var stopped = Workflows.Optimize(Cloud, new OptimizeOptions { CheckpointFolder = folder }, updates, stop.Token);
        var resumed = Workflows.Optimize(Cloud, new OptimizeOptions { CheckpointFolder = folder, Resume = true }, null, Token);

        Assert.Equal(StopReason.Cancelled, stopped.StopReason);
        Assert.Equal(Workflows.Optimize(Cloud, cancellation: Token).Waveform.Trap, resumed.Waveform.Trap);
        Assert.Equal(["checkpoint.json"], Directory.GetFiles(folder).Select(Path.GetFileName));
        resumed.Save(folder);
        Assert.Equal(["result.json", "waveform.csv"], Directory.GetFiles(folder).Select(Path.GetFileName).Order());
    }

    [Fact]
    public void A_calibration_gives_its_figures_and_an_apparatus_with_them_in_it()
    {
        string pairs = _folder.Write("trap.csv", "current_A,frequency_Hz\n5,30.01\n20,59.98\n45,90.02\n80,119.99\n");

        var result = Workflows.CalibrateTrap(pairs, Bench, cancellation: Token);

        Assert.Equal(60, result.Figures["trap_hz"], 0.02);
        Assert.Equal(60, result.Apparatus!.Coil.TrapHz, 0.02);
    }

    [Fact]
    public void A_refusal_names_the_option_by_its_property()
    {
        string Refusal(Action call) => Assert.Throws<InputException>(call).Message;
        var noTimes = WaveformSource.FromFile(_folder.Write("ramp.csv", "1,0\n2,1\n"));

        Assert.StartsWith("`MaxIterations` cannot be '-1'", Refusal(() => Workflows.Optimize(Cloud, new() { MaxIterations = -1 }, null, Token)));
        Assert.StartsWith("`StepVolts`", Refusal(() => Workflows.CalibrateCoil(noTimes.Path!, Bench, new() { StepVolts = 0 }, null, Token)));
        Assert.Contains("`Columns`", Refusal(() => Workflows.Simulate(Cloud, new() { Waveform = noTimes }, null, Token)));
    }

    [Fact]
    public async Task A_program_serves_a_simulated_bench_pushes_to_it_and_reads_the_journal()
    {
        string journal = _folder.PathOf("shots.db");
        var options = new ServeOptions { Journal = journal, Listen = "http://127.0.0.1:0", Simulate = Cloud };
        GatewayAddress address;
        await using (var gateway = new GatewayServer(Bench, options))
        {
            await gateway.StartAsync(null, Token);
            address = new GatewayAddress(gateway.Url);
            var pushed = await Workflows.PushAsync(Cloud.PlainRamp(), address, new PushOptions { Label = "first" }, null, Token);
            await gateway.StopAsync();

            Assert.Equal(Protos.V1.ShotState.Done, pushed.Shot!.State);
            Assert.Empty(gateway.LiveOutputs);
        }

        Assert.Equal("first", new PastShots(journal).Show(1).ToJson()["label"]!.GetValue<string>());
        Assert.False((await Assert.ThrowsAnyAsync<DeviceException>(() => Workflows.AbortAsync(address, Token))).BlamesInput);
    }

    public void Dispose() => _folder.Dispose();

    private sealed class Updates : ConcurrentQueue<Update>, IProgress<Update>
    {
        public Action? OnProgress { get; init; }

        public void Report(Update value)
        {
            Enqueue(value);
            if (value.Fraction is not null)
            {
                OnProgress?.Invoke();
            }
        }
    }
}
