using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Files;
using Bridge.Protos.V1;

namespace Bridge.Apparatus.Coil;

/// <summary>Every limit of an apparatus, watched over one shot. Each bound is the tighter of the file's and the instrument's.</summary>
internal sealed class ShotLimits
{
    /// <summary>The most samples that are worked out for one ramp.</summary>
    public const int MostSamples = 4_000_000;

    /// <param name="apparatus">The apparatus.</param>
    /// <param name="wiring">Its instruments.</param>
    /// <param name="endingUs">When the hold is over. What breaks later has another remedy.</param>
    public ShotLimits(Apparatus apparatus, Wiring wiring, double endingUs = double.PositiveInfinity)
    {
        var (coil, curve) = (apparatus.Coil, apparatus.Lattice.Curve);
        MinAmps = Watch("coil.min_amps", "A", Math.Max(coil.MinAmps, wiring.Coil.Model.MinLevel * coil.AmpsPerVolt), isLower: true,
            "the coil's command is", _ => "Lower the trap less, or more slowly.");
        MaxAmps = Watch("coil.max_amps", "A", Math.Min(coil.MaxAmps, wiring.Coil.Model.MaxLevel * coil.AmpsPerVolt), isLower: false,
            "the coil's command is", _ => "Raise the trap less or more slowly, or optimise with --apparatus.");
        SupplyVolts = Watch("coil.supply_volts", "V", coil.SupplyVolts, isLower: false, "the coil needs",
            timeUs => timeUs < endingUs ? "Change the trap more slowly, or optimise with --apparatus." : "Lengthen shot.return_ms.");
        double shallowest = Math.Max(curve.LowestDepthEr, curve.DepthEr(wiring.Lattice.Limits.Min));
        MinDepth = Watch("lattice.min_depth_er", "Er", shallowest, isLower: true,
            "the lattice's command is", _ => "Keep S from going below zero, and from falling faster than the lattice's lag allows.");
        double deepest = Math.Min(apparatus.Lattice.MaxDepthEr, curve.HighestDepthEr);
        double strongest = wiring.Lattice.Model.MaxLevel;
        deepest = curve.Drive(deepest) > strongest ? curve.DepthEr(strongest) : deepest;
        MaxDepth = Watch("lattice.max_depth_er", "Er", deepest, isLower: false,
            "the lattice's command is", _ => "Lower S or depth_er.");
        CoilMemory = Memory(wiring.Coil);
        LatticeMemory = Memory(wiring.Lattice);
        LatticeSamples = Watch("lattice.samples", "samples", MostSamples, isLower: false,
            "the lattice's ramp takes", _ => "Shorten it, or raise lattice.sample_us.");
    }

    public LimitWatch MinAmps { get; }

    public LimitWatch MaxAmps { get; }

    public LimitWatch SupplyVolts { get; }

    public LimitWatch MinDepth { get; }

    public LimitWatch MaxDepth { get; }

    public LimitWatch CoilMemory { get; }

    public LimitWatch LatticeMemory { get; }

    public LimitWatch LatticeSamples { get; }

    public IEnumerable<LimitWatch> All => [MinAmps, MaxAmps, SupplyVolts, CoilMemory, MinDepth, MaxDepth, LatticeMemory, LatticeSamples];

    private static LimitWatch Memory(DeviceBinding device) => Watch(
        $"{device.Name}.memory", "entries", Math.Min(device.Model.MaxEntries, MostSamples), isLower: false,
        $"the {device.Name}'s table takes", _ => $"Shorten the ramp or its hold, or raise {device.Name}.sample_us.");

    private static LimitWatch Watch(string name, string unit, double bound, bool isLower, string quantity, Func<double, string> remedy) =>
        new(new Limit { Name = name, Unit = unit, Bound = bound }, isLower, quantity, remedy);
}
