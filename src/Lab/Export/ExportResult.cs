using System.Text.Json.Nodes;
using Bridge.Apparatus;
using Bridge.Lab.Common;
using Bridge.Lab.Export;
using Bridge.Physics;
using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.Lab;

/// <summary>A lab's own sequencer.</summary>
public enum Sequencer
{
    /// <summary>The labscript suite: a Python module.</summary>
    Labscript,

    /// <summary>ARTIQ with a Fastino: an experiment.</summary>
    Artiq,

    /// <summary>Cicero Word Generator: one table for each channel.</summary>
    Cicero,
}

/// <summary>What to export for, and where to.</summary>
public sealed class ExportOptions
{
    /// <summary>The sequencer.</summary>
    public required Sequencer To { get; init; }

    /// <summary>The folder to write to.</summary>
    public required string Out { get; init; }

    /// <summary>Gives trap_hz and depth_er where the waveform does not.</summary>
    public Experiment? Experiment { get; init; }
}

/// <summary>A compensated, checked shot, as files for a sequencer.</summary>
public sealed class ExportResult : WorkflowResult
{
    private readonly SequencerShot _shot;

    private ExportResult(SequencerShot shot, IReadOnlyList<string> files)
    {
        _shot = shot;
        Files = files;
    }

    /// <summary>The paths that were written.</summary>
    public IReadOnlyList<string> Files { get; }

    /// <inheritdoc/>
    public override string Summary => string.Join(
        '\n',
        VerdictText.Describe(_shot.Judge()),
        Invariant($"Before it, rest the {TrapName}'s output at {_shot.TrapVolts[0]:0.####} V ")
            + Invariant($"and the lattice's at {_shot.LatticeVolts[0]:0.####} V."),
        Invariant($"Wrote {string.Join(" and ", Files)}: {_shot.DurationUs} µs, one sample every {_shot.Apparatus.Trap.SampleUs} µs."));

    private string TrapName => _shot.Apparatus.Trap.Name;

    /// <inheritdoc/>
    public override JsonObject ToJson()
    {
        var json = VerdictText.ToJson(_shot.Judge());
        json["files"] = Json.Array(Files);
        json["duration_us"] = _shot.DurationUs;
        json[$"{TrapName}_rest_volts"] = _shot.TrapVolts[0];
        json["lattice_rest_volts"] = _shot.LatticeVolts[0];
        return json;
    }

    internal static ExportResult Run(WaveformSource source, ApparatusSettings apparatus, ExportOptions options, Caller caller)
    {
        var shot = SequencerShot.Plan(apparatus, source.Read(options.Experiment), source.Name);
        var exported = options.To switch
        {
            Sequencer.Labscript => LabscriptExport.Make(shot),
            Sequencer.Artiq => ArtiqExport.Make(shot),
            Sequencer.Cicero => CiceroExport.Make(shot, caller.Cancellation),
            _ => throw new InputException($"`{nameof(options.To)}` cannot be {options.To}. Name a sequencer."),
        };
        caller.Cancellation.ThrowIfCancellationRequested();
        AtomicFile.PrepareFolder(options.Out);
        List<string> paths = [];
        foreach (var (name, text) in exported.Files)
        {
            paths.Add(Path.Combine(options.Out, name));
            AtomicFile.WriteText(paths[^1], text);
        }

        return new ExportResult(exported.Played, paths);
    }
}
