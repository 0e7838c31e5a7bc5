using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Instruments;

namespace Bridge.Apparatus.Coil;

/// <summary>The coil's limits: watched over one shot, and in the forms that a generator and an optimiser need.</summary>
internal sealed class CoilLimits
{
    private const string MinName = "coil.min_amps";
    private const string MaxName = "coil.max_amps";
    private const string VoltsName = "coil.supply_volts";

    // After a jump of the command, the current is within 0.04% of it after this many lags.
    private const int LagsPerJump = 8;

    private readonly LimitWatch _minAmps;
    private readonly LimitWatch _maxAmps;

    /// <param name="coil">The coil.</param>
    /// <param name="model">Its generator.</param>
    /// <param name="endingUs">When the hold is over. What breaks later has another remedy.</param>
    public CoilLimits(CoilActuator coil, Capabilities model, double endingUs = double.PositiveInfinity)
    {
        _minAmps = new LimitWatch(
            new LimitBound(MinName, "A", Math.Max(coil.MinAmps, coil.CommandAt(model.MinLevel))),
            isLower: true,
            "the coil's command is",
            _ => "Lower the trap less, or more slowly.");
        _maxAmps = new LimitWatch(
            new LimitBound(MaxName, "A", Math.Min(coil.MaxAmps, coil.CommandAt(model.MaxLevel))),
            isLower: false,
            "the coil's command is",
            _ => "Raise the trap less or more slowly, or optimise for this apparatus.");
        SupplyVolts = new LimitWatch(
            new LimitBound(VoltsName, "V", coil.SupplyVolts),
            isLower: false,
            "the coil needs",
            timeUs => timeUs < endingUs ? "Change the trap more slowly, or optimise for this apparatus." : "Lengthen shot.return_ms.");
        Memory = LimitWatch.OfMemory(coil.Name, model);
    }

    public LimitWatch SupplyVolts { get; }

    public LimitWatch Memory { get; }

    public LimitWatch[] All => [_minAmps, _maxAmps, SupplyVolts, Memory];

    public bool CommandsAreInRange => !_minAmps.IsBroken && !_maxAmps.IsBroken;

    /// <summary>What the generator may do between tables, in volts.</summary>
    /// <remarks>A jump of the command asks L × jump/τ of the supply, on top of what the resistance takes at the largest current.</remarks>
    public static OutputLimits OfGenerator(CoilActuator coil, Capabilities model)
    {
        double resistiveVolts = coil.ResistanceOhm * Math.Max(Math.Abs(coil.MinAmps), Math.Abs(coil.MaxAmps));
        double spareVolts = Math.Max(coil.SupplyVolts - resistiveVolts, 0.02 * coil.SupplyVolts);
        return new OutputLimits(
            Math.Max(coil.MinAmps / coil.AmpsPerVolt, model.MinLevel),
            Math.Min(coil.MaxAmps / coil.AmpsPerVolt, model.MaxLevel),
            coil.SafeAmps / coil.AmpsPerVolt)
        {
            MaxStep = 0.95 * spareVolts * coil.LagUs / coil.InductanceUh / coil.AmpsPerVolt,
            StepPause = SampleClock.WholeMilliseconds(LagsPerJump * coil.LagUs),
        };
    }

    /// <summary>The command is I + τ I′, and the voltage R I + L I′.</summary>
    public static SmoothLimit[] Smooth(CoilActuator coil, double ampsAtK0)
    {
        var command = coil.Response.FilterToCurrent(ampsAtK0, byAmps: 1, bySlopeUs: coil.LagUs);
        var voltage = coil.Response.FilterToCurrent(ampsAtK0, byAmps: coil.ResistanceOhm, bySlopeUs: coil.InductanceUh);
        return
        [
            new SmoothLimit(command, MinName, coil.MinAmps, MaxName, coil.MaxAmps).WithHeadroom(),
            new SmoothLimit(voltage, VoltsName, -coil.SupplyVolts, VoltsName, coil.SupplyVolts).WithHeadroom(),
        ];
    }

    public static KeyProblem? FindProblem(CoilActuator coil, Capabilities model)
    {
        var limits = OfGenerator(coil, model);
        if (!model.HoldsLevelDuringUpload && !limits.Contain(0))
        {
            return new KeyProblem(
                limits.Min > 0 ? "min_amps" : "max_amps",
                $"cannot be kept: the {model.Name} puts out 0 V while it loads a table. Set it to 0. "
                + "If the coil must not lose its current, let the sequencer's switch take it during uploads.");
        }

        if (limits.Max - limits.Min > OutputLimits.MostSteps * limits.MaxStep)
        {
            return new KeyProblem(
                "lag_us",
                $"is so short that crossing the coil's range within supply_volts takes over {OutputLimits.MostSteps} steps. "
                + "Check it and inductance_uh, or lower max_amps.");
        }

        return null;
    }

    public void SeeCommands(double[] amps, SampleClock clock)
    {
        _minAmps.See(amps, clock);
        _maxAmps.See(amps, clock);
    }
}
