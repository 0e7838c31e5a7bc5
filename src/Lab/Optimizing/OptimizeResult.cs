using System.Text.Json.Nodes;
using Bridge.Lab.Clouds;
using Bridge.Lab.Common;
using Bridge.Lab.Optimizing;
using Bridge.Optimizer;
using Bridge.Physics;
using Bridge.Waveforms;

namespace Bridge.Lab;

/// <summary>An optimised ramp, with its converged figures.</summary>
public sealed class OptimizeResult : WorkflowResult
{
    private readonly Checkpoints? _checkpoints;

    private OptimizeResult(Optimization search, Checkpoints? checkpoints)
    {
        Search = search;
        _checkpoints = checkpoints;
    }

    /// <summary>What the atoms should see.</summary>
    public Waveform Waveform => Search.Result.Waveform;

    /// <summary>What that waveform does on the ideal equation.</summary>
    public Figures Figures => Search.Result.Figures;

    /// <inheritdoc cref="RampResult.IsVerified"/>
    public bool IsVerified => Search.Result.IsVerified;

    /// <summary>Whether the ramp is worth the trouble, in sentences: how long a plain ramp would need, and whether a shorter one would do.</summary>
    public IReadOnlyList<string> Remarks => Search.Worth?.Remarks ?? [];

    /// <summary>Why the search ended. After a cancellation or at the limit of iterations it can be resumed.</summary>
    public StopReason StopReason => Search.Result.StopReason;

    /// <summary>The same as a sentence.</summary>
    public string WhyItStopped => Search.WhyItStopped;

    /// <inheritdoc/>
    public override string Summary => string.Join(Environment.NewLine,
    [
        FigureOutput.Text(Figures),
        .. Search.Sensitivity is { } ensemble ? OptimizationOutput.Worst(ensemble).Select(FigureOutput.Text) : [],
    ]);

    /// <inheritdoc/>
    public override IReadOnlyList<string> Warnings => Search.Warnings;

    internal Optimization Search { get; }

    /// <inheritdoc/>
    public override JsonObject ToJson() => Search.ToJson();

    /// <summary>Writes waveform.csv and result.json. The checkpoint of a finished search is then deleted.</summary>
    public void Save(string folder)
    {
        string result = JsonText.Format(ToJson());
        WaveformFile.Write(Path.Combine(folder, "waveform.csv"), Waveform);
        AtomicFile.WriteText(Path.Combine(folder, "result.json"), result);
        if (!Search.CanBeResumed)
        {
            _checkpoints?.Delete();
        }
    }

    internal static OptimizeResult Run(Experiment experiment, OptimizeOptions options, Caller caller)
    {
        Bounds.Between(0, 1e6).Require(options.MaxIterations, nameof(options.MaxIterations));
        if (options is { Resume: true, CheckpointFolder: null })
        {
            throw new InputException($"`{nameof(options.Resume)}` needs a `{nameof(options.CheckpointFolder)}` to go on from.");
        }

        experiment = experiment.WithGuessRead();
        experiment = experiment.With(experiment.Goal with
        {
            MaxIterations = options.MaxIterations ?? experiment.Goal.MaxIterations,
            Polish = experiment.Goal.Polish && !options.NoPolish,
        });
        var checkpoints = options.CheckpointFolder is { } folder ? new Checkpoints(folder, experiment, options.Apparatus, caller) : null;
        var search = Optimization.Run(experiment, options.Apparatus, caller, checkpoints, options.Resume ? checkpoints!.Load() : null);
        if (search.CanBeResumed)
        {
            checkpoints?.Save();
        }

        return new OptimizeResult(search, checkpoints);
    }
}
