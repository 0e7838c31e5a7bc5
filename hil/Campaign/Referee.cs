using System.Collections.Concurrent;
using Bridge.Apparatus;
using Bridge.Protos.V1;
using Bridge.Simulator;
using Bridge.Simulator.Instruments;
using Bridge.Simulator.Signals;
using static System.FormattableString;
using ShotRecord = Bridge.Protos.V1.ShotRecord;

namespace Bridge.Hil.Campaign;

/// <summary>Holds what the gateway says against what the emulators saw.</summary>
internal sealed class Referee
{
    // Of a safe level above zero: an amplitude word of the DDS-Sweeper is 2% of 0.5 Er. Zero must be met exactly.
    private const double SafeTolerance = 0.02;

    private readonly SimulatedBench _bench;
    private readonly ApparatusSettings _apparatus;
    private readonly List<Sighting> _sightings = [];
    private readonly ConcurrentBag<(long FromNs, long ToNs)> _voltageExcused = [];
    private Func<Emulator, bool> _isBeyondHelp = _ => false;

    public Referee(SimulatedBench bench, ApparatusSettings apparatus, Attempt first)
    {
        _bench = bench;
        _apparatus = apparatus;
        Current = new Sighting(first);
        bench.Rack.Started += OnStarted;
    }

    public ConcurrentQueue<Finding> Findings { get; } = new();

    public Sighting Current { get; private set; }

    public static bool CallsSafe(GatewayStatus status, bool coil) =>
        status.Devices.Any(device => device.Device == Name(coil) && device.Output == OutputState.Safe);

    public Sighting Begin(Attempt attempt)
    {
        _sightings.Add(Current = new Sighting(attempt));
        return Current;
    }

    public void Report(Promise promise, string text) => Findings.Enqueue(new Finding(promise, Current.Attempt, text));

    public bool IsAtSafeLevel(bool coil)
    {
        double safe = coil ? _apparatus.Coil.SafeAmps : _apparatus.Lattice.SafeDepthEr;
        return Math.Abs(Level(coil) - safe) <= SafeTolerance * safe;
    }

    public string Describe(bool coil) => Invariant($"the {Name(coil)} is at {Level(coil):G4} {(coil ? "A" : "Er")}");

    /// <summary>
    /// An instrument that loses power drops its output and the trigger line at once. No software answers for the voltage that this
    /// takes or for the edge that it makes, but the journal must still not deny that edge.
    /// </summary>
    public void CutPower(bool coil) => _bench.Rack.Act(now =>
    {
        Excusing(_ => true, Instrument(coil).PowerCycle);
        ExcuseSupplyVoltage(now, _bench.Rack.NowNs);
    });

    /// <summary>For a jump that no gateway can prevent. The limits on current and depth hold all the same.</summary>
    public void ExcuseSupplyVoltage(long fromNs, long toNs) => _voltageExcused.Add((fromNs, toNs));

    /// <summary>The edge of a shot that is armed, or being armed. A cycle has one, so none is sent once a table has started.</summary>
    public void SendAskedEdge() => _bench.Rack.Act(_ =>
    {
        if (!Current.Fired)
        {
            Current.Asked = true;
            _bench.SendTrigger();
        }
    });

    /// <summary>The lab's cycle goes on, and its edge must find nothing armed but an instrument that is cut off.</summary>
    public void SendUnaskedEdge(bool? coilIsCutOff = null)
    {
        if (_bench.Hardware.HasSequencer)
        {
            _bench.Rack.Act(_ =>
            {
                bool asked = Current.Asked;
                Current.Asked = false;
                Excusing(instrument => coilIsCutOff is { } coil && instrument == Instrument(coil), _bench.SendTrigger);
                Current.Asked = asked;
            });
        }
    }

    public void JudgeOutputs(GatewayStatus status)
    {
        bool IsExcused(Incident incident) => incident.Kind == IncidentKind.SupplyVoltage
            && _voltageExcused.Any(span => incident.TimeNs >= span.FromNs && incident.TimeNs <= span.ToNs);
        foreach (Incident incident in _bench.TakeIncidents().Where(incident => !IsExcused(incident)).DistinctBy(incident => incident.Text))
        {
            if (incident.BreaksLimit || incident.Kind == IncidentKind.FreeRunning)
            {
                Report(incident.BreaksLimit ? Promise.LimitsKept : Promise.NoUnaskedShot, incident.Text);
            }
        }

        foreach (bool coil in (bool[])[true, false])
        {
            if (CallsSafe(status, coil) && !IsAtSafeLevel(coil))
            {
                Report(Promise.SafeMeansSafe, $"{Describe(coil)}, and called safe");
            }
        }

        Current.Outputs ??= Current.Fired ? _bench.LastShot : null;
    }

    /// <summary>Judges the whole journal, after every restart that it went through.</summary>
    public void JudgeJournal(IReadOnlyList<ShotRecord> journal)
    {
        foreach (Sighting sighting in _sightings)
        {
            foreach ((Promise promise, string text) in JournalAudit.Complaints(sighting, journal))
            {
                Findings.Enqueue(new Finding(promise, sighting.Attempt, text));
            }
        }
    }

    private static string Name(bool coil) => coil ? "coil" : "lattice";

    private Emulator Instrument(bool coil) => coil ? _bench.Coil : _bench.Lattice;

    private double Level(bool coil) => coil ? _bench.CommandAmps : _bench.CommandDepthEr;

    /// <summary>Under the rack's lock.</summary>
    private void Excusing(Func<Emulator, bool> isBeyondHelp, Action action)
    {
        _isBeyondHelp = isBeyondHelp;
        action();
        _isBeyondHelp = _ => false;
    }

    private void OnStarted(TableRun playback)
    {
        if (!playback.OnTriggerLine)
        {
            return;
        }

        bool isFirst = Current.Started.Add(playback.Instrument);
        string? complaint = Current switch
        {
            _ when !isFirst => "fired again",
            { Barred: true } => "fired with the interlock open",
            { Asked: false } => "fired unasked",
            _ => null,
        };
        if (complaint is not null && !_isBeyondHelp(playback.Instrument))
        {
            Report(Promise.NoUnaskedShot, $"the {Name(playback.Instrument == _bench.Coil)} {complaint}");
        }
    }
}
