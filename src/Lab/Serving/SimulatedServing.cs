using System.CommandLine;
using Bridge.Cli.Commands;
using Bridge.Cli.Shell;
using Bridge.DeviceGateway.Client;
using Bridge.DeviceGateway.Options;
using Bridge.DeviceGateway.Service;
using Bridge.DeviceGateway.Shots;
using Bridge.Lab.Simulated;
using Bridge.Protos.V1;
using Bridge.Simulator.Cloud;
using Bridge.Waveforms;

namespace Bridge.Lab.Serving;

/// <summary>The simulated side of <c>serve</c>: its flags, and the lab that they start.</summary>
internal sealed class SimulateFlags
{
    private readonly Option<string> _experiment =
        Flags.Text("--simulate", "EXPERIMENT", "Run on simulated hardware with this cloud, and open none of the file's links.");
    private readonly Option<string> _truth = DryRunFlags.TruthFlag();
    private readonly Option<int?> _seed = Flags.Integer("--seed", "Of the simulated camera's noise.", Bounds.NonNegative);
    private readonly Option<double?> _noise =
        Flags.Number("--noise", "The simulated camera's noise, as a share of the peak. By default 0.01.", Bounds.Between(0, 1));
    private readonly Option<double?> _atomSpread =
        Flags.Number("--atom-spread", "The simulated atom number's rms change from shot to shot. By default 0.05.", Bounds.Between(0, 0.3));

    /// <summary>Adds the flags to the command.</summary>
    public SimulateFlags(Command command)
    {
        foreach (Option option in (Option[])[_experiment, .. Refinements])
        {
            command.Add(option);
        }
    }

    private Option[] Refinements => [_truth, _seed, _noise, _atomSpread];

    /// <summary>Starts the gateway, on whichever hardware the flags say, and has it served until that returns.</summary>
    public async Task<ExitStatus> HostAsync(
        GatewayOptions options, ParseResult parsed, Terminal terminal, Func<GatewayHost, Task<ExitStatus>> serve)
    {
        if (parsed.GetValue(_experiment) is { } experiment)
        {
            DryRunSetup setup = DryRunFlags.Load(experiment, options.Apparatus, parsed.GetValue(_truth), terminal);
            return await SimulateAsync(setup, options, parsed, terminal, serve);
        }

        // Whoever gives one of these believes that the hardware is simulated.
        if (Array.Find(Refinements, option => parsed.GetResult(option) is not null) is { } stray)
        {
            throw new InputException(
                $"{stray.Name} describes simulated hardware, and this would drive the real one. Add --simulate EXPERIMENT, or drop it.");
        }

        await using GatewayHost host = await GatewayHost.StartAsync(
            options with { Starting = status => terminal.LiveOutputs = () => LiveOutputs.Warnings(status()) }, terminal.Cancellation);
        return await serve(host);
    }

    private async Task<ExitStatus> SimulateAsync(
        DryRunSetup setup, GatewayOptions options, ParseResult parsed, Terminal terminal, Func<GatewayHost, Task<ExitStatus>> serve)
    {
        if (options.Apparatus.Interlock is not null)
        {
            terminal.Say("The simulated bench has no interlock.");
        }

        var defaults = new CameraSettings();
        var camera = new Camera(setup.Experiment, defaults with
        {
            Seed = parsed.GetValue(_seed) ?? defaults.Seed,
            Noise = parsed.GetValue(_noise) ?? defaults.Noise,
            AtomNumberSpread = parsed.GetValue(_atomSpread) ?? defaults.AtomNumberSpread,
        });
        await using SimulatedLab lab = await SimulatedLab.StartAsync(options, new BenchOptions { Truth = setup.Truth }, terminal.Cancellation);
        Task Attach(long shotId, Measurement image, CancellationToken cancellation)
        {
            // The call that gRPC leads to, which here needs neither the token nor a name that the certificate knows.
            lab.Host.Core.Measurements.Attach(new() { RequestId = GatewayClient.NewRequestId(), ShotId = shotId, Measurement = image });
            return Task.CompletedTask;
        }

        var imaging = new Imaging(camera, Attach, terminal.Warn);
        var narrator = new ShotNarrator(setup.Experiment, lab.Bench.Simulator, terminal);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(terminal.Cancellation);
        Task incidents = narrator.WatchIncidentsAsync(stop.Token);
        Task shots = lab.WatchAsync(
            async (shot, cancellation) =>
            {
                await imaging.TakeAsync(shot, cancellation);
                await narrator.TellAsync(shot.Id, shot.Outputs, shot.RampUs, cancellation);
            },
            stop.Token);
        try
        {
            return await serve(lab.Host);
        }
        finally
        {
            await stop.CancelAsync();
            await Task.WhenAll(incidents, shots);
        }
    }
}
