using Bridge.Apparatus.Instruments;
using Bridge.Waveforms;

namespace Bridge.Apparatus.Actuators;

/// <summary>
/// What stands between an instrument's output and the atoms. An actuator owns its physics: the planner, the optimiser, calibration,
/// tuning and export all ask it, and none of them knows a lag or a limit of its own.
/// </summary>
/// <remarks>
/// Three quantities follow one another. The <i>level</i> is the instrument's, in volts or as an RF amplitude word. The <i>command</i>
/// is what that level asks of the actuator, in its <see cref="Unit"/>. What is <i>delivered</i> is K/K0 or S at the atoms.
/// </remarks>
internal abstract record Actuator
{
    /// <summary>Its table in the apparatus file, and its name in messages and in the API.</summary>
    public abstract string Name { get; }

    /// <summary>The model of its instrument: see <see cref="InstrumentModels"/>.</summary>
    public required string Driver { get; init; }

    public required Uri Link { get; init; }

    public int Channel { get; init; } = 1;

    public required double SampleUs { get; init; }

    /// <summary>How long after the instrument's own clock the output takes effect.</summary>
    public double DelayUs { get; init; }

    /// <summary>The time constant with which it follows its command.</summary>
    public double LagUs { get; init; }

    /// <summary>The frequency of an RF drive, and otherwise zero.</summary>
    public double CarrierMhz { get; init; }

    /// <summary>What its instrument must put out.</summary>
    public abstract OutputKind Output { get; }

    /// <summary>The unit of its commands.</summary>
    public abstract string Unit { get; }

    /// <summary>Its slowest time constant.</summary>
    public virtual double SettlingUs => LagUs;

    /// <summary>The figures that tuning fits.</summary>
    public abstract IReadOnlyList<FittedFigure> FittedFigures { get; }

    public abstract double CommandAt(double level);

    /// <summary>What its instrument may put out, in the instrument's own unit.</summary>
    public abstract OutputLimits OutputLimitsOn(Capabilities model);

    /// <summary>The limits that every shot is held against. Each is the tighter of the file's and the instrument's.</summary>
    public abstract IEnumerable<LimitBound> BoundsOn(Capabilities model);

    /// <summary>A key of its table that this model of instrument cannot keep; or null.</summary>
    public virtual KeyProblem? FindProblemOn(Capabilities model) => null;

    /// <summary>The inverse of its response: the table that delivers a waveform, and how close that comes to each limit.</summary>
    public abstract OutputPlan Plan(Capabilities model, ShotRequest request);

    /// <summary>Holds levels that were not planned here against its limits. There is one level for each sample.</summary>
    public abstract IEnumerable<LimitWatch> Check(Capabilities model, double[] levels);

    /// <summary>Its response: what a table delivers at each row of a clock, relative to the scale of the waveform asked for.</summary>
    public abstract double[] Deliver(Table table, RowClock rows, Waveform asked);

    /// <summary>Its limits as linear filters of K/K0 or S, for an optimiser to steer by.</summary>
    public abstract IEnumerable<SmoothLimit> SmoothLimits(WaveformScale scale);

    /// <summary>Writes values of its <see cref="FittedFigures"/> into the file that it was read from.</summary>
    public abstract void WriteFigures(TomlEditor editor, TomlSection table, ReadOnlySpan<double> values);
}

/// <summary>What is wrong with one key of an actuator's table, and the remedy.</summary>
internal sealed record KeyProblem(string Key, string Complaint);
