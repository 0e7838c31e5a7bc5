using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Instruments;
using Bridge.Numerics.Filters;
using Bridge.Waveforms;

namespace Bridge.Apparatus.Lattice;

/// <summary>An actuator that sets the lattice's depth: a curve from level to depth, then a first-order lag.</summary>
internal abstract record LatticeActuator : Actuator
{
    public override string Name => "lattice";

    public override string Unit => "Er";

    public required DepthCurve Curve { get; init; }

    public required double MaxDepthEr { get; init; }

    public double SafeDepthEr { get; init; }

    /// <summary>The deepest that both the limit and the calibration allow.</summary>
    public double DeepestEr => Math.Min(MaxDepthEr, Curve.HighestDepthEr);

    /// <summary>One figure: the real depth over the file's.</summary>
    public override IReadOnlyList<FittedFigure> FittedFigures => [new("depth_gain", InFile: 1, PriorWidth: 0.1, factor => factor)];

    /// <summary>The key of the one number that scales its curve, where the curve is no table.</summary>
    protected abstract string DepthScaleKey { get; }

    /// <summary>The level of a release.</summary>
    public abstract double OffLevel(OutputLimits limits);

    public override double CommandAt(double level) => Curve.DepthEr(level);

    public override IEnumerable<LimitBound> BoundsOn(Capabilities model) => new LatticeLimits(this, model).All.Select(watch => watch.Limit);

    public override OutputPlan Plan(Capabilities model, ShotRequest request) => LatticePlanner.Plan(this, model, request);

    public override IEnumerable<LimitWatch> Check(Capabilities model, double[] levels)
    {
        var limits = new LatticeLimits(this, model);
        limits.MaxDepth.See(Array.ConvertAll(levels, CommandAt), new SampleClock(SampleUs, 0));
        return limits.All;
    }

    public override double[] Deliver(Table table, RowClock rows, Waveform asked)
    {
        double depthEr = asked.DepthEr!.Value;
        return Array.ConvertAll(rows.Follow(table, this), depth => depthEr > 0 ? depth / depthEr : 0);
    }

    /// <summary>The command is D + τ D′. With no lag it is the depth itself, which the optimiser bounds anyway.</summary>
    public override IEnumerable<SmoothLimit> SmoothLimits(WaveformScale scale)
    {
        if (LagUs > 0)
        {
            // Every ramp starts on the lower bound, so that one is left to the planner's check.
            var command = new LinearFilter(scale.DepthEr, scale.DepthEr * LagUs);
            yield return new SmoothLimit(command, "lattice.lag_us", -0.1 * DeepestEr, "lattice.max_depth_er", DeepestEr);
        }
    }

    public override void WriteFigures(TomlEditor editor, TomlSection table, ReadOnlySpan<double> values)
    {
        double gain = values[0];
        if (table.OptionalNumbers(DepthTableKeys.Depths) is { } depthsEr)
        {
            editor.Set(Name, DepthTableKeys.Depths, Array.ConvertAll(depthsEr, depthEr => gain * depthEr), digits: 10);
        }
        else
        {
            editor.Set(Name, DepthScaleKey, gain * table.Number(DepthScaleKey));
        }
    }
}
