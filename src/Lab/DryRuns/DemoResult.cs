using System.Text.Json.Nodes;
using Bridge.Apparatus;
using Bridge.Lab.Clouds;
using Bridge.Lab.Common;
using Bridge.Lab.DryRuns;
using Bridge.Lab.Optimizing;
using Bridge.Lab.Simulated;
using Bridge.Physics.Experiments;
using Bridge.Waveforms;

namespace Bridge.Lab;

/// <summary>The whole chain on built-in parts: a ramp optimised for a sodium cloud, and dry-run beside the plain ramp.</summary>
public sealed class DemoResult : WorkflowResult
{
    private DemoResult(DryRunSetup setup, Optimization search, DryRun before, DryRun after)
    {
        Setup = setup;
        Search = search;
        Before = before;
        After = after;
    }

    /// <summary>The optimised ramp.</summary>
    public Waveform Waveform => Search.Result.Waveform;

    /// <inheritdoc/>
    public override string Summary
    {
        get
        {
            var rows = FigureOutput.Named(Before.Atoms.Figures).Zip(
                FigureOutput.Named(After.Atoms.Figures),
                (was, now) => $"{now.Key,-18}{Readable.Number(was.Value),-11}{Readable.Number(now.Value)}");
            return string.Join('\n', rows.Prepend($"{"Simulated atoms",-18}{"before",-11}after"));
        }
    }

    /// <inheritdoc/>
    public override IReadOnlyList<string> Warnings => [.. Search.Warnings.Union(Before.Warnings).Union(After.Warnings)];

    internal DryRunSetup Setup { get; }

    internal Optimization Search { get; }

    internal DryRun Before { get; }

    internal DryRun After { get; }

    /// <inheritdoc/>
    public override JsonObject ToJson()
    {
        var json = FigureOutput.Json(After.Atoms);
        json["before"] = FigureOutput.Json(Before.Atoms.Figures);
        json["warnings"] = Json.Array(Warnings);
        return json;
    }

    internal static async Task<DemoResult> RunAsync(Caller caller)
    {
        var experiment = ExperimentFile.Read(Embedded("paper-joint.toml"));
        var apparatus = ApparatusFile.Read(Embedded("apparatus.toml"));
        caller.Say("Shaping trap and lattice for a sodium condensate, within what the example apparatus can play.");
        var search = Optimization.Run(experiment, apparatus, caller);
        caller.Cancellation.ThrowIfCancellationRequested();
        caller.Say(search.WhyItStopped);

        await using var runner = await DryRunner.StartAsync(experiment, apparatus, new BenchOptions(), caller.Cancellation);
        caller.Say("Playing over gRPC, into emulated instruments:");
        foreach (var actuator in runner.Apparatus.Actuators)
        {
            caller.Say($"  {actuator.Name,-8} {actuator.Driver} at {actuator.Link.OriginalString}");
        }

        async Task<DryRun> ShootAsync(Waveform waveform, string name)
        {
            using var stage = caller.Begin($"Shot with {name}");
            return await runner.RunAsync(waveform, name, null, stage, caller.Cancellation);
        }

        var before = await ShootAsync(experiment.PlainRamp(), "the plain ramp");
        var after = await ShootAsync(search.Result.Waveform, "the optimised ramp");
        return new DemoResult(new DryRunSetup(experiment, apparatus, null), search, before, after);
    }

    private static TomlFile Embedded(string name)
    {
        using var stream = typeof(DemoResult).Assembly.GetManifestResourceStream($"demo/{name}")
            ?? throw new InvalidOperationException($"{name} was not built into the program.");
        using var reader = new StreamReader(stream);
        return TomlFile.Parse(reader.ReadToEnd(), name);
    }
}
