using Bridge.Apparatus;
using Bridge.Apparatus.Servo;
using Bridge.Hil.Fixtures;
using Bridge.Protos.V1;

namespace Bridge.Hil.Campaign;

/// <summary>One shot that the client asks for, and the one or two things that are done to it.</summary>
internal sealed record Attempt(string Label, Ramp Ramp, PlayOptions Options, IReadOnlyList<Fault> Faults)
{
    public Fault? Find(FaultKind kind) => Faults.FirstOrDefault(fault => fault.Kind == kind);

    public bool Has(FaultKind kind) => Find(kind) is not null;
}

/// <summary>Everything that a seed decides: the bench, and each shot with its faults.</summary>
internal sealed class Script
{
    private static readonly (string Coil, string CoilLink, string Lattice, string LatticeLink, string Trigger)[] Wirings =
    [
        (Benches.Keysight, "mqtt", Benches.Xrf, "serial", "software"),
        (Benches.Keysight, "tcp", Benches.Xrf, "mqtt", "external"),
        (Benches.Agilent, "serial", Benches.Sweeper, "mqtt", "software"),
        (Benches.Keysight, "mqtt", Benches.Sweeper, "serial", "external"),
        (Benches.Agilent, "mqtt", Benches.Xrf, "tcp", "external"),
        (Benches.Keysight, "mqtt", Benches.Agilent, "serial", "software"),
        (Benches.Agilent, "mqtt", Benches.Keysight, "tcp", "software"),
        (Benches.Keysight, "tcp", Benches.Xrf, "mqtt", "software"),
    ];

    private readonly Random _random;

    /// <param name="seed">Decides everything.</param>
    /// <param name="shots">How many.</param>
    /// <param name="only">The one fault of every shot, where the bench allows it.</param>
    /// <param name="at">The stage of every fault that can choose.</param>
    public Script(int seed, int shots, FaultKind? only = null, Stage? at = null)
    {
        _random = new Random(seed);

        // The periods share no factor, so every wiring meets every combination.
        HasInterlock = seed % 3 != 0;
        HasLongRamps = seed % 7 == 6;
        Apparatus = Bench(seed % Wirings.Length, safeAboveZero: seed % 5 is 2 or 4);

        // Dealt like cards, so that even one round meets most kinds.
        FaultKind[] deck =
            [.. Enum.GetValues<FaultKind>().Where(IsPossible), FaultKind.None, FaultKind.InstrumentRestart, FaultKind.SilentCable];
        _random.Shuffle(deck);
        deck = only is not { } chosen ? deck : [IsPossible(chosen) ? chosen : FaultKind.None];
        for (int index = 0; index < shots; index++)
        {
            Fault fault = Draw(deck[index % deck.Length], at);
            bool comesInTwo = only is null && fault.IsInjected && _random.Next(4) == 0;
            Attempts.Add(Draw($"{seed}/{index}", comesInTwo ? [fault, DrawSecond(fault, deck)] : [fault]));
        }

        Recovery = new Attempt($"{seed}/recovery", GentleRamp(), new PlayOptions(), [Draw(FaultKind.None, at)]);
    }

    public ApparatusSettings Apparatus { get; }

    public bool HasInterlock { get; }

    /// <summary>Its ramps last longer than the 250 ms that a table is given to finish before an abort cuts it short.</summary>
    public bool HasLongRamps { get; }

    public List<Attempt> Attempts { get; } = [];

    /// <summary>An undisturbed shot, which must succeed after all the others.</summary>
    public Attempt Recovery { get; }

    private bool LatticeIsGenerator => Apparatus.Lattice is ServoActuator;

    private ApparatusSettings Bench(int wiring, bool safeAboveZero)
    {
        (string coil, string coilLink, string lattice, string latticeLink, string trigger) = Wirings[wiring];
        ApparatusSettings bench = Benches.With(coil, coilLink, lattice, latticeLink, trigger);
        bench = bench with { Shot = bench.Shot with { TriggerTimeoutS = 4, HoldMs = 0.1, ReturnMs = 0.5, ReleaseMs = 0.5 } };
        if (safeAboveZero)
        {
            bench = bench with { Trap = bench.Coil with { SafeAmps = 5 }, Lattice = bench.Lattice with { SafeDepthEr = 0.5 } };
        }

        return !HasLongRamps ? bench : bench with
        {
            Trap = bench.Coil with { SampleUs = 400 },
            Lattice = bench.Lattice with { SampleUs = 400 },
            Shot = bench.Shot with { ReturnMs = 20, ReleaseMs = 4 },
        };
    }

    private bool IsPossible(FaultKind kind) => kind switch
    {
        FaultKind.OpenInterlock or FaultKind.SilentInterlock => HasInterlock,
        FaultKind.StrayEdge => Apparatus.Shot.ExternalTrigger,
        _ => true,
    };

    private double Between(double low, double high) => double.Lerp(low, high, _random.NextDouble());

    private Attempt Draw(string label, Fault[] faults)
    {
        var fresh = new Attempt(label, !HasLongRamps && _random.Next(5) == 0 ? SteepRamp() : GentleRamp(), DrawEnding(), faults);
        if (fresh.Has(FaultKind.ForbiddenWaveform))
        {
            Ramp ramp = GentleRamp();
            ramp = _random.Next(2) == 0 ? ramp with { Trap = Between(3.2, 4) } : ramp with { LastDepth = Between(1.45, 1.55) };
            return fresh with { Ramp = ramp };
        }

        if (Attempts.Count == 0 || Attempts[^1].Has(FaultKind.ForbiddenWaveform) || fresh.Has(FaultKind.DroppedEntry))
        {
            return fresh;
        }

        // An instrument keeps a table that has not changed, and its output then stays on while the other takes a new one.
        Attempt again = Attempts[^1] with { Label = label, Faults = faults };
        return fresh.Find(FaultKind.AbortDuringTable) switch
        {
            { OnCoil: true } => again with { Ramp = again.Ramp with { Trap = again.Ramp.Trap - 0.01 } },
            { OnCoil: false } => again with { Ramp = again.Ramp with { LastDepth = fresh.Ramp.LastDepth } },
            null => _random.Next(3) == 0 ? again : fresh,
        };
    }

    /// <summary>Up to 46 A at rest, from where no single step down is within the supply's voltage.</summary>
    private Ramp GentleRamp() => new(
        DurationUs: HasLongRamps ? 400 * _random.Next(700, 1200) : 4 * _random.Next(40, 70),
        Trap: Between(0.5, 2.3),
        TrapChange: Between(-0.1, 0.1) * (HasLongRamps ? 4 : 1),
        FirstDepth: _random.Next(2) * 0.1,
        LastDepth: Between(0.4, 1.2));

    /// <summary>30 A up or down in about 100 µs, where 30 V across 100 µH give at most 0.3 A a microsecond.</summary>
    private Ramp SteepRamp()
    {
        Ramp ramp = GentleRamp() with { DurationUs = 4 * _random.Next(22, 30), SeeksLimit = true };
        return _random.Next(2) == 0
            ? ramp with { Trap = Between(0.5, 1.2), TrapChange = 1.5 }
            : ramp with { Trap = Between(1.8, 2.3), TrapChange = -1.5 };
    }

    private PlayOptions DrawEnding()
    {
        bool canHold = Apparatus.Coil.Driver != Benches.Agilent && Apparatus.Lattice.Driver != Benches.Agilent;
        Ending[] endings = [Ending.Release, canHold ? Ending.Hold : Ending.Return, Ending.Return, Ending.Return];
        return new PlayOptions { Ending = endings[_random.Next(endings.Length)] };
    }

    /// <summary>In the same stage, so that the two overlap.</summary>
    private Fault DrawSecond(Fault first, FaultKind[] deck)
    {
        Fault second;
        do
        {
            second = Draw(deck[_random.Next(deck.Length)], first.Stage);
        }
        while (!second.IsInjected || second.Kind == first.Kind || (second.IsOnInterlock && first.IsOnInterlock));
        return second;
    }

    private Fault Draw(FaultKind kind, Stage? at)
    {
        Stage[] stages = kind switch
        {
            FaultKind.SilentCable or FaultKind.AllRepliesLost => [Stage.Upload, Stage.Arm, Stage.Wait, Stage.Wait, Stage.Fire],
            FaultKind.PanelChange => [Stage.Wait, Stage.Wait, Stage.Fire],
            FaultKind.SecondGateway => [Stage.Arm, Stage.Wait],
            _ => [Stage.Upload, Stage.Upload, Stage.Arm, Stage.Arm, Stage.Wait, Stage.Fire, Stage.Fire],
        };
        var fault = new Fault(kind, OnCoil: _random.Next(2) == 0, at ?? stages[_random.Next(stages.Length)], 0, _random.Next());
        if (fault.IsOnBroker || kind == FaultKind.AgentRestart)
        {
            fault = fault with { OnCoil = Apparatus.Coil.Link.Scheme == "mqtt" };
        }

        // The DDS-Sweeper has no panel.
        if (kind == FaultKind.PanelChange && Apparatus.Lattice.Driver == Benches.Sweeper)
        {
            fault = fault with { OnCoil = true };
        }

        // About as many messages as each stage has.
        bool isGenerator = fault.OnCoil || LatticeIsGenerator;
        int[] messages = fault switch
        {
            { IsOnBroker: true } => [8, 4, 3, 6],
            { IsOnReply: true } when isGenerator => [30, 20, 4, 10],
            _ when isGenerator => [60, 40, 4, 20],
            _ => [20, 6, 2, 4],
        };
        return fault with { Message = _random.Next(messages[(int)fault.Stage]) };
    }
}
