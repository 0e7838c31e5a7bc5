using Bridge.Apparatus;
using Bridge.Apparatus.Planning;
using Bridge.Lab.Common;
using Bridge.Lab.Optimizing;
using Bridge.Lab.Simulated;
using Bridge.Optimizer.Ramps;
using Bridge.Physics;
using Bridge.Physics.Model;
using Bridge.Simulator.Cloud;
using Bridge.Waveforms;

namespace Bridge.Lab.Tuning;

/// <summary>A tuning from start to end: the starting ramp, the shots, the conclusion, and on a simulated bench its true figures.</summary>
internal sealed class Tune(Experiment experiment, ApparatusSettings apparatus, TuneOptions options, Caller caller)
{
    private const double DefaultTimeoutS = 60;

    private readonly BenchOptions _bench = new() { Truth = options.Truth, TcpOnly = true };

    public async Task<TuneResult> RunAsync()
    {
        CheckOptions();
        var (start, startWarnings) = StartingRamp();
        if (options.Out is not null)
        {
            AtomicFile.PrepareFolder(options.Out);
        }

        var loop = await FireAsync(start);

        // The shots are spent, so the conclusion is drawn even after a cancellation.
        using var stage = caller.Begin("Optimising for the fitted apparatus");
        var conclusion = Conclusion.Draw(experiment, start, loop.Evidence, loop.Model);
        string[] rampWarnings = conclusion.IsImproved ? [] : startWarnings;
        conclusion = conclusion with { Warnings = [.. experiment.Warnings, .. rampWarnings, .. conclusion.Warnings] };
        var atoms = options.Truth is null || caller.Cancellation.IsCancellationRequested ? null : await DryRunAsync(conclusion, stage);
        if (options.Out is not null)
        {
            WaveformFile.Write(Path.Combine(options.Out, "waveform.csv"), conclusion.Waveform);
            AtomicFile.WriteText(Path.Combine(options.Out, "apparatus.toml"), conclusion.Apparatus.Toml);
        }

        return new TuneResult(experiment, start, loop, conclusion, atoms);
    }

    private void CheckOptions()
    {
        Bounds.Between(0, 1000).Require(options.Shots, nameof(options.Shots));
        Bounds.NonNegative.Require(options.Seed, nameof(options.Seed));
        new Bounds(0, 86_400, ExcludesMin: true).Require(options.MeasurementTimeoutS, nameof(options.MeasurementTimeoutS));
        if ((options.Truth is null) == (options.Gateway is null))
        {
            throw new InputException(
                $"Give either `{nameof(options.Gateway)}`, to fire real shots, or `{nameof(options.Truth)}`, to simulate them.");
        }

        if (experiment.Goal.Objective is not (ObjectiveKind.FlatPhase or ObjectiveKind.FlatSites))
        {
            throw new InputException(
                $"{experiment.Name}: images show how flat the phase is, so set optimize.objective to \"flat-phase\" or \"flat-sites\".");
        }

        if (options.Out is { } folder)
        {
            OutputGuard.RequireUntouched(
                [apparatus.Name, options.Truth?.Name, options.Start?.Path],
                [Path.Combine(folder, "apparatus.toml"), Path.Combine(folder, "waveform.csv")]);
        }
    }

    private (Waveform Ramp, string[] Warnings) StartingRamp()
    {
        if (options.Start is { } source)
        {
            var given = source.Read(experiment);
            ShotPlanner.Plan(apparatus, given).ThrowIfRefused(source.Name);
            return (given, []);
        }

        using var progress = new SearchProgress(caller);
        var search = new RampOptions
        {
            Hardware = HardwareLimits.Of(apparatus, experiment),
            OnIteration = progress.Report,
            Verifying = progress,
        };
        var result = new RampSearch(experiment, search, null, caller.Cancellation).Run(caller.Cancellation);
        caller.Cancellation.ThrowIfCancellationRequested();
        return (result.Waveform, Conclusion.WarningsOf(experiment, result));
    }

    private async Task<TuningLoop> FireAsync(Waveform start)
    {
        string? journal = options.Out is null ? null : Path.Combine(options.Out, "shots.db");
        await using var rig = options.Truth is null ? null : await Rig.StartAsync(apparatus, _bench, caller.Cancellation, journal);
        rig?.StartCamera(experiment, new CameraSettings { Seed = options.Seed }, caller.Warn);
        using var remote = options.Gateway?.Connect();
        var loop = new TuningLoop(remote ?? rig!.Client, experiment, apparatus, start)
        {
            Owner = GatewayAddress.Owner("tune"),
            MeasurementTimeout = TimeSpan.FromSeconds(options.MeasurementTimeoutS ?? DefaultTimeoutS),
            OnShotLost = (number, reason) => caller.Warn($"Shot {number} is left out: {reason}."),
        };
        if (options.Resume)
        {
            await loop.ResumeAsync(caller.Cancellation);
            caller.Say($"The journal holds {loop.Attempts} shots of this tuning.");
        }

        using var stage = caller.Begin("Tuning");
        int shots = options.Shots;
        try
        {
            await loop.RunAsync(shots, shot => stage.Report((double)shot / shots, $"shot {shot} of {shots}"), caller.Cancellation);
        }
        catch (OperationCanceledException) when (caller.Cancellation.IsCancellationRequested)
        {
            caller.Say($"Stopped. The shots so far are in the journal; `{nameof(options.Resume)}` goes on.");
        }

        return loop;
    }

    private async Task<SimulationResult> DryRunAsync(Conclusion conclusion, Stage stage)
    {
        await using var judge = await DryRunner.StartAsync(experiment, conclusion.Apparatus, _bench, CancellationToken.None);
        return (await judge.RunAsync(conclusion.Waveform, "The tuned ramp", null, stage, CancellationToken.None)).Atoms;
    }
}
