using Bridge.Physics.Experiments;
using Bridge.Physics.Model;
using Bridge.Waveforms;

namespace Bridge.Physics;

/// <summary>A condensate, its lattice and the ramp that is wanted: the contents of an experiment file.</summary>
public sealed class Experiment
{
    internal Experiment(string name, ScaledModel model, double timeUnitUs, double lengthUnitUm, double durationUs, double riseUs)
    {
        Name = name;
        Model = model;
        TimeUnitUs = timeUnitUs;
        LengthUnitUm = lengthUnitUm;
        DurationUs = durationUs;
        RiseUs = riseUs;
    }

    /// <summary>The trap frequency along the lattice before the ramp.</summary>
    public double TrapHz => Math.Sqrt(Model.Trap) / (Math.Tau * TimeUnitUs * 1e-6);

    /// <summary>The final lattice depth, in recoil energies.</summary>
    public double DepthEr => Model.DepthEr;

    /// <summary>The length T of the ramp, in microseconds.</summary>
    public double DurationUs { get; private set; }

    /// <summary>How long after T the phase must stay flat, in milliseconds.</summary>
    public double HoldMs { get; internal set; }

    /// <summary>Reasons to doubt the model for this cloud, each with the number that shows it.</summary>
    public IReadOnlyList<string> Warnings => ModelChecks.Warnings(this);

    /// <summary>The file's name, for messages.</summary>
    internal string Name { get; }

    /// <summary>The file's text, for the record.</summary>
    internal string Source { get; init; } = "";

    internal ScaledModel Model { get; private set; }

    internal double TimeUnitUs { get; }

    internal double LengthUnitUm { get; }

    internal double RiseUs { get; private set; }

    /// <summary>The hold in the equation's unit of time.</summary>
    internal double Hold => 1000 * HoldMs / TimeUnitUs;

    /// <summary>Their length together, in the equation's unit of time.</summary>
    internal double RampAndHold => (DurationUs / TimeUnitUs) + Hold;

    /// <summary>Whether the objective looks at the hold. The paper's objective and a target state ask about T alone.</summary>
    internal bool OptimizesHold => HoldMs > 0 && Goal.WantsFlatness;

    /// <summary>Null for a file in the paper's units.</summary>
    internal LabCloud? Lab { get; init; }

    /// <summary>The species whose default scattering length is in use.</summary>
    internal Species? DefaultedSpecies { get; init; }

    internal Coupling Coupling { get; init; }

    internal RampGoal Goal { get; set; } = new();

    internal WaveformScale Scale => new(TrapHz, DepthEr, Name);

    /// <summary>Reads an experiment file.</summary>
    /// <param name="path">A TOML file, in laboratory units or the paper's.</param>
    /// <exception cref="InputException">The file is missing or wrong, or its cloud would collapse.</exception>
    public static Experiment Load(string path) => ExperimentFile.Read(TomlFile.Load(path));

    /// <summary>Reads the text of an experiment file.</summary>
    /// <param name="toml">The text.</param>
    /// <exception cref="InputException">The text is wrong, or its cloud would collapse.</exception>
    public static Experiment Parse(string toml) => ExperimentFile.Read(TomlFile.Parse(toml, "experiment"));

    /// <summary>The same experiment with more or fewer atoms.</summary>
    /// <param name="factor">The atom number relative to the file's.</param>
    public Experiment WithAtomFactor(double factor)
    {
        if (!double.IsFinite(factor) || factor <= 0)
        {
            throw new ArgumentOutOfRangeException(nameof(factor), factor, "The atom number must stay positive and finite.");
        }

        return With(Model with
        {
            Interaction = Model.Interaction * (Coupling == Coupling.ThomasFermi ? Math.Pow(factor, 0.6) : factor),
            Interaction3D = Model.Interaction3D * factor,
        });
    }

    /// <summary>The unoptimised ramp: a constant trap, and a lattice that rises as sin².</summary>
    public Waveform PlainRamp()
    {
        const int RiseIntervals = 2000;
        double[] timeUs = [.. Enumerable.Range(0, RiseIntervals + 1).Select(row => RiseUs * ((double)row / RiseIntervals))];
        timeUs = RiseUs < DurationUs ? [.. timeUs, DurationUs] : timeUs;
        return WaveformOf(timeUs, [.. timeUs.Select(_ => 1.0)], [.. timeUs.Select(PlainLatticeAt)]);
    }

    internal double PlainLatticeAt(double timeUs) => Math.Pow(double.SinPi(Math.Clamp(timeUs / RiseUs, 0, 1) / 2), 2);

    internal Waveform WaveformOf(ReadOnlySpan<double> timeUs, ReadOnlySpan<double> trap, ReadOnlySpan<double> lattice) =>
        new(timeUs, trap, lattice) { TrapHz = TrapHz, DepthEr = DepthEr };

    /// <summary>The same experiment with its guess file in memory, so that all who use the guess see the same one.</summary>
    /// <exception cref="InputException">The file cannot be read.</exception>
    internal Experiment WithGuessRead() => Goal is { GuessFile: { } path, GuessWaveform: null }
        ? With(Goal with { GuessWaveform = WaveformFile.Read(path, Scale) })
        : this;

    internal Experiment With(ScaledModel model)
    {
        var copy = (Experiment)MemberwiseClone();
        copy.Model = model;
        return copy;
    }

    internal Experiment With(Deviation deviation)
    {
        var model = WithAtomFactor(1 + deviation.Atoms).Model.WithTrapFactor(1 + deviation.Trap);
        return With(model with { Depth = model.Depth * (1 + deviation.Depth) });
    }

    internal Experiment WithHold(double holdMs)
    {
        var copy = (Experiment)MemberwiseClone();
        copy.HoldMs = holdMs;
        return copy;
    }

    /// <summary>The same experiment with a ramp that takes this many times as long.</summary>
    internal Experiment Stretched(double factor)
    {
        var copy = (Experiment)MemberwiseClone();
        copy.DurationUs *= factor;
        copy.RiseUs *= factor;
        return copy;
    }

    internal Experiment With(RampGoal goal)
    {
        var copy = (Experiment)MemberwiseClone();
        copy.Goal = goal;
        return copy;
    }
}
