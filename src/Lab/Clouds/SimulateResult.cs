using System.Text.Json.Nodes;
using Bridge.Lab.Clouds;
using Bridge.Lab.Common;
using Bridge.Physics;
using Bridge.Physics.Runs;
using Bridge.Waveforms;

namespace Bridge.Lab;

/// <summary>What a ramp does on the ideal equation.</summary>
public sealed class SimulateResult : WorkflowResult
{
    private SimulateResult(Experiment experiment, Waveform waveform, string? waveformPath, SimulationResult atoms)
    {
        Experiment = experiment;
        Waveform = waveform;
        WaveformPath = waveformPath;
        Atoms = atoms;
        Warnings =
        [
            .. experiment.Warnings, .. FigureOutput.DurationWarning(waveform, experiment),
            .. RampChecks.Warnings(experiment, waveform, atoms), .. Doubts(waveform, atoms),
        ];
    }

    /// <summary>The cloud before and after, and its figures.</summary>
    public SimulationResult Atoms { get; }

    /// <inheritdoc/>
    public override string Summary => FigureOutput.Text(Atoms.Figures);

    /// <inheritdoc/>
    public override IReadOnlyList<string> Warnings { get; }

    internal Experiment Experiment { get; }

    internal Waveform Waveform { get; }

    internal string? WaveformPath { get; }

    /// <inheritdoc/>
    public override JsonObject ToJson()
    {
        var json = FigureOutput.Json(Atoms);
        json["chemical_potential"] = Atoms.ChemicalPotential;
        json["warnings"] = Json.Array(Warnings);
        return json;
    }

    internal static SimulateResult Run(Experiment experiment, SimulateOptions options, Caller caller)
    {
        Bounds.AtLeast(1).Require(options.Points, nameof(options.Points));
        Bounds.AtLeast(1).Require(options.Steps, nameof(options.Steps));
        var waveform = options.Waveform?.Read(experiment) ?? experiment.PlainRamp();
        if (options.Points.HasValue != options.Steps.HasValue)
        {
            throw new InputException(
                $"`{nameof(options.Points)}` and `{nameof(options.Steps)}` go together. Give both, or neither to have the program choose.");
        }

        var simulation = new Simulation(experiment);
        using var stage = caller.Begin("Simulating");
        var atoms = options is { Points: { } points, Steps: { } steps }
            ? simulation.RunOnGrid(waveform, points, steps, caller.Cancellation)
            : simulation.Run(waveform, new SimulationOptions { Progress = stage }, caller.Cancellation);
        return new SimulateResult(experiment, waveform, options.Waveform?.Path, atoms);
    }

    private static IEnumerable<string> Doubts(Waveform waveform, SimulationResult atoms)
    {
        if (Math.Abs(waveform.Trap[0] - 1) > 1e-3)
        {
            yield return $"The waveform starts at K/K0 = {Readable.Number(waveform.Trap[0], 4)}. Here the cloud starts at rest in K0,"
                + " but on an apparatus it rests in the first row's trap, so a dry run will differ.";
        }

        if (atoms.Warning is { } doubt)
        {
            yield return doubt;
        }
    }
}
