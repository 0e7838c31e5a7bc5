using System.Text.Json.Nodes;
using Bridge.DeviceGateway.Api;
using Bridge.Lab.Clouds;
using Bridge.Lab.Common;
using Bridge.Lab.DryRuns;
using Bridge.Lab.Simulated;
using Bridge.Physics;
using Bridge.Physics.Runs;
using Bridge.Protos.V1;

using Waveform = Bridge.Waveforms.Waveform;

namespace Bridge.Lab;

/// <summary>What the simulated atoms did in one shot through the real gateway, drivers and links.</summary>
public sealed class DryRunResult : WorkflowResult
{
    private readonly RadialEstimate _realCloud;

    private DryRunResult(DryRunSetup setup, string? waveformPath, DryRun run, CancellationToken cancellation)
    {
        Setup = setup;
        WaveformPath = waveformPath;
        Shot = run;
        _realCloud = RadialEstimate.Of(setup.Experiment, run.Delivered, run.Atoms.Figures, cancellation);
        List<string> warnings = [.. setup.Experiment.Warnings, .. FigureOutput.DurationWarning(run.Asked, setup.Experiment), .. run.Warnings];
        warnings.AddRange(RampChecks.Warnings(setup.Experiment, run.Asked, run.Atoms));
        if (_realCloud.Warning is { } doubt)
        {
            warnings.Add(doubt);
        }

        Warnings = warnings;
    }

    /// <summary>The figures of the simulated atoms at the end of the ramp, and through as much of the hold as the shot plays.</summary>
    public Figures Figures => Shot.Atoms.Figures;

    /// <summary>The waveform that reached the atoms.</summary>
    public Waveform Delivered => Shot.Delivered;

    /// <inheritdoc/>
    public override string Summary => FigureOutput.Text(Figures);

    /// <inheritdoc/>
    public override IReadOnlyList<string> Warnings { get; }

    internal DryRunSetup Setup { get; }

    internal string? WaveformPath { get; }

    internal DryRun Shot { get; }

    /// <inheritdoc/>
    public override JsonObject ToJson()
    {
        var json = FigureOutput.Json(Shot.Atoms);
        if (_realCloud.PhaseSpread is { } spread)
        {
            json[RadialEstimate.JsonKey] = spread;
        }

        if (Setup.Experiment.HoldMs > 0)
        {
            json["hold_ms"] = Shot.Hold.Us / 1000;
        }

        json["margins"] = VerdictText.ToJson(Shot.Shot.Journal.Verdict.ToVerdict().Margins);
        json["warnings"] = Json.Array(Warnings);
        return json;
    }

    internal static async Task<DryRunResult> RunAsync(WaveformSource source, DryRunSetup setup, bool uncompensated, Caller caller)
    {
        var waveform = source.Read(setup.Experiment);
        using var stage = caller.Begin("Dry run");
        await using var runner =
            await DryRunner.StartAsync(setup.Experiment, setup.Apparatus, new BenchOptions { Truth = setup.Truth }, caller.Cancellation);
        var run = await runner.RunAsync(waveform, source.Name, new PlayOptions { Uncompensated = uncompensated }, stage, caller.Cancellation);
        return new DryRunResult(setup, source.Path, run, caller.Cancellation);
    }
}
