using Bridge.DeviceGateway.Configuration;
using Bridge.Hil.Fixtures;
using Bridge.Protos.V1;
using Waveform = Bridge.Waveforms.Waveform;

namespace Bridge.Hil.Campaign;

/// <summary>One shot that the client asks for, and what is done to it.</summary>
internal sealed record Attempt(string Label, Waveform Waveform, PlayOptions Options, Fault Fault);

/// <summary>Everything that a seed decides: the bench, and each shot with its fault.</summary>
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

    public Script(int seed, int shots, FaultKind? only = null)
    {
        _random = new Random(seed);
        (string coil, string coilLink, string lattice, string latticeLink, string trigger) = Wirings[seed % Wirings.Length];
        Apparatus apparatus = Benches.With(coil, coilLink, lattice, latticeLink, trigger);
        Apparatus = apparatus with { Shot = apparatus.Shot with { TriggerTimeoutS = 1, HoldMs = 0.1, ReturnMs = 0.5, ReleaseMs = 0.5 } };

        // Dealt like cards, so that even one round meets every kind.
        FaultKind[] deck =
            [.. Enum.GetValues<FaultKind>(), FaultKind.None, FaultKind.None, FaultKind.InstrumentRestart, FaultKind.KilledGateway];
        _random.Shuffle(deck);
        for (int index = 0; index < shots; index++)
        {
            FaultKind kind = only ?? deck[index % deck.Length];
            bool repeats = index > 0 && _random.Next(3) == 0 && kind is not (FaultKind.ForbiddenWaveform or FaultKind.DroppedEntry)
                && Attempts[^1].Fault.Kind != FaultKind.ForbiddenWaveform;
            (Waveform waveform, PlayOptions options) = repeats
                ? (Attempts[^1].Waveform, Attempts[^1].Options)
                : (Ramp(kind == FaultKind.ForbiddenWaveform), DrawEnding());
            Attempts.Add(new Attempt($"{seed}/{index}", waveform, options, Draw(kind)));
        }

        Recovery = new Attempt($"{seed}/recovery", Ramp(forbidden: false), new PlayOptions(), Draw(FaultKind.None));
    }

    public Apparatus Apparatus { get; }

    public List<Attempt> Attempts { get; } = [];

    /// <summary>An undisturbed shot, which must succeed after all the others.</summary>
    public Attempt Recovery { get; }

    private double Between(double low, double high) => double.Lerp(low, high, _random.NextDouble());

    /// <summary>Up to 46 A at rest, from where no single step down is within the supply's voltage.</summary>
    private Waveform Ramp(bool forbidden)
    {
        const int Rows = 21;
        double durationUs = 4 * _random.Next(40, 70);
        (double trap, double change, double first, double last) =
            (Between(0.5, 2.3), Between(-0.1, 0.1), _random.Next(2) * 0.1, Between(0.4, 1.2));
        (trap, last) = !forbidden ? (trap, last) : _random.Next(2) == 0 ? (Between(3.2, 4), last) : (trap, Between(1.45, 1.55));
        double[] rise = [.. Enumerable.Range(0, Rows).Select(row => Math.Pow(double.SinPi(row / (Rows - 1.0) / 2), 2))];
        return new Waveform(
            [.. Enumerable.Range(0, Rows).Select(row => durationUs * row / (Rows - 1))],
            [.. rise.Select(share => trap + (change * share))],
            [.. rise.Select(share => double.Lerp(first, last, share))])
        {
            TrapHz = Apparatus.Coil.TrapHz,
            DepthEr = 10,
        };
    }

    private PlayOptions DrawEnding()
    {
        bool canHold = Apparatus.Coil.Driver != Benches.Agilent && Apparatus.Lattice.Driver != Benches.Agilent;
        Ending[] endings = [Ending.Release, canHold ? Ending.Hold : Ending.Return, Ending.Return, Ending.Return];
        return new PlayOptions { Ending = endings[_random.Next(endings.Length)] };
    }

    private Fault Draw(FaultKind kind)
    {
        var fault = new Fault(kind, OnCoil: _random.Next(2) == 0, (Stage)_random.Next(3), 0, _random.Next());
        if (fault.IsOnBroker || kind == FaultKind.AgentRestart)
        {
            fault = fault with { OnCoil = Apparatus.Coil.Link.Scheme == "mqtt" };
        }

        // About as many messages as each stage has.
        bool isGenerator = fault.OnCoil || Apparatus.Lattice.Curve.Unit == DriveUnit.Volts;
        int[] messages = fault.IsOnBroker ? [8, 4, 6] : isGenerator ? [60, 40, 10] : [20, 6, 4];
        return fault with { Message = _random.Next(messages[(int)fault.Stage] / (fault.IsOnReply && isGenerator ? 2 : 1)) };
    }
}
