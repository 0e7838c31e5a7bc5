using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using Bridge.Apparatus;
using Bridge.Lab.Common;
using Bridge.Optimizer.Ramps;
using Bridge.Physics;
using Bridge.Physics.Model;
using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.Lab.Optimizing;

/// <summary>Keeps a checkpoint in the output folder for as long as a search is unfinished.</summary>
internal sealed class Checkpoints(string folder, Experiment experiment, ApparatusSettings? apparatus, Caller caller)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private readonly string _path = Path.Combine(folder, CheckpointFile.Name);

    // A short search never saves, and need not wait for the library of hashes to load.
    private readonly Lazy<string> _inputs = new(() => Digest(experiment.WithGuessRead(), apparatus));
    private long _savedAt = Stopwatch.GetTimestamp();
    private RampCheckpoint? _latest;

    /// <summary>Returns null, and says so, if a search was killed before its first checkpoint or has finished.</summary>
    public RampCheckpoint? Load()
    {
        if (!File.Exists(_path))
        {
            caller.Say($"There is no {_path}, so the search starts from the beginning.");
            return null;
        }

        var stored = CheckpointFile.Read(_path);
        _latest = stored.Checkpoint;
        return stored.Inputs == _inputs.Value
            ? _latest
            : throw new InputException(
                $"{_path} belongs to another experiment, guess or apparatus. Restore those, or start again without `Resume`.");
    }

    /// <summary>Call before the search: a folder that cannot be made is better found then than after it.</summary>
    public void PrepareFolder() => AtomicFile.PrepareFolder(folder);

    public void Note(RampCheckpoint checkpoint)
    {
        _latest = checkpoint;
        if (Stopwatch.GetElapsedTime(_savedAt) >= Interval)
        {
            Save();
        }
    }

    /// <summary>Call once the result of a finished search is on disk.</summary>
    public void Delete() => File.Delete(_path);

    public void Save()
    {
        if (_latest is not null)
        {
            CheckpointFile.Write(_path, _latest, _inputs.Value);
            _savedAt = Stopwatch.GetTimestamp();
        }
    }

    /// <summary>The limit on iterations is left out, so that it can be raised.</summary>
    private static string Digest(Experiment experiment, ApparatusSettings? apparatus)
    {
        var model = experiment.Model;
        var goal = experiment.Goal;
        string guess = goal.GuessWaveform is { } given ? WaveformFile.Format(given) : goal.Guess;
        string[] parts =
        [
            Invariant($"{model.Trap} {model.Interaction} {model.Depth} {model.Wavenumber} {(int)model.Radial} {model.RadialTrap}"),
            Invariant($"{experiment.TimeUnitUs} {experiment.DurationUs} {experiment.RiseUs}"),
            Invariant($"{goal.ShapesTrap} {goal.ShapesLattice} {(int)goal.Objective} {goal.TrapMin} {goal.TrapMax} {goal.Polish}"),
            Invariant($"{goal.Robustness.Atoms} {goal.Robustness.Depth} {goal.Robustness.Trap}"),
            guess,
            apparatus?.Toml ?? "",
            .. LaboratoryParts(experiment),
        ];
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', parts))));
    }

    /// <summary>None where all are at their defaults, so that the digests of version 1 still hold.</summary>
    private static string[] LaboratoryParts(Experiment experiment)
    {
        static string Of(ScaledModel model, RampGoal goal, double holdMs) => Invariant(
            $"{model.Anisotropy} {model.Shares} {model.Gravity} {model.Waist} {model.IsRed} {holdMs} {goal.SloshUm} {goal.LatticeErPerMs}");
        string own = Of(experiment.Model, experiment.Goal, experiment.HoldMs);
        return own == Of(new ScaledModel(0, 0, 0, 0), new RampGoal(), 0) ? [] : [own];
    }
}
