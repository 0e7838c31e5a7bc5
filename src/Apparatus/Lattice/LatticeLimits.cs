using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Instruments;

namespace Bridge.Apparatus.Lattice;

/// <summary>The lattice's limits, watched over one shot.</summary>
internal sealed class LatticeLimits
{
    private const string Command = "the lattice's command is";

    public LatticeLimits(LatticeActuator lattice, Capabilities model)
    {
        var curve = lattice.Curve;
        double shallowest = Math.Max(curve.LowestDepthEr, curve.DepthEr(lattice.OutputLimitsOn(model).Min));
        double deepest = curve.Drive(lattice.DeepestEr) > model.MaxLevel ? curve.DepthEr(model.MaxLevel) : lattice.DeepestEr;
        MinDepth = new LimitWatch(
            new LimitBound("lattice.min_depth_er", "Er", shallowest),
            isLower: true,
            Command,
            _ => "Keep S from going below zero, and from falling faster than the lattice's lag allows.");
        MaxDepth = new LimitWatch(new LimitBound("lattice.max_depth_er", "Er", deepest), isLower: false, Command, _ => "Lower S or depth_er.");
        Memory = LimitWatch.OfMemory(lattice.Name, model);
        Samples = new LimitWatch(
            new LimitBound("lattice.samples", "samples", OutputPlan.MostSamples),
            isLower: false,
            "the lattice's ramp takes",
            _ => "Shorten it, or raise lattice.sample_us.");
    }

    public LimitWatch MinDepth { get; }

    public LimitWatch MaxDepth { get; }

    public LimitWatch Memory { get; }

    public LimitWatch Samples { get; }

    public LimitWatch[] All => [MinDepth, MaxDepth, Memory, Samples];
}
