using System.Threading.Channels;
using Bridge.Simulator.Instruments;
using Bridge.Simulator.Instruments.Scpi;
using Bridge.Simulator.Response;
using Bridge.Simulator.Signals;

namespace Bridge.Simulator;

/// <summary>
/// Two instruments on one trigger line, and the coil and the light behind them. It learns of a shot only from that line: a shot is
/// an edge that starts a table.
/// </summary>
internal sealed class SimulatedBench
{
    private const long SequencerPulseNs = 10_000;
    private const long LongestWatchNs = 1_000_000_000;
    private const long SettlingNs = 1_000_000_000_000;
    private const int ShotsKept = 16;

    private readonly OutputWatcher _coil;
    private readonly OutputWatcher _lattice;
    private readonly Channel<OpenShot> _shots =
        Channel.CreateBounded<OpenShot>(new BoundedChannelOptions(ShotsKept) { FullMode = BoundedChannelFullMode.DropOldest });

    private OpenShot? _last;

    public SimulatedBench(BenchHardware hardware, TimeProvider clock)
    {
        Hardware = hardware;
        Rack = new Rack(clock, hardware.HasSequencer ? !hardware.RisingEdge : Emulators.PullsUp(hardware.Lattice));
        Coil = Emulators.Create(Rack, hardware.Coil, carrierMhz: 0);
        Lattice = Emulators.Create(Rack, hardware.Lattice, hardware.Lattice.CarrierMhz);
        if (!hardware.HasSequencer && Coil is GeneratorEmulator generator)
        {
            generator.Cable = hardware.Cable;
        }

        _coil = new OutputWatcher(Rack, Coil.Output, new SimulatedCoil(hardware.Coil));
        _lattice = new OutputWatcher(Rack, Lattice.Output, new SimulatedLattice(hardware.Lattice));
        Rack.Acting += CatchUp;
        Rack.Started += OnStarted;
    }

    /// <summary>Raised under the rack's lock as a shot starts, with its number.</summary>
    public event Action<int>? Triggered;

    public BenchHardware Hardware { get; }

    public Rack Rack { get; }

    public Emulator Coil { get; }

    public Emulator Lattice { get; }

    public int ShotCount => Volatile.Read(ref _last)?.Number ?? 0;

    /// <summary>The current that the generator asks for at this moment.</summary>
    public double CommandAmps => Coil.Level * Hardware.Coil.AmpsPerVolt;

    /// <summary>The depth that the lattice's instrument asks for at this moment.</summary>
    public double CommandDepthEr => Hardware.Lattice.DepthEr(Lattice.Level);

    /// <summary>The latest shot, with what its tables have still to play.</summary>
    public ShotRecord? LastShot
    {
        get
        {
            lock (Rack.Gate)
            {
                return _last is null ? null : _last.Record ?? Record(_last);
            }
        }
    }

    /// <summary>Sends the sequencer's pulse.</summary>
    public void SendTrigger() => Rack.Act(now => Rack.Line.Pulse(now, SequencerPulseNs));

    /// <summary>Waits for the oldest shot not yet taken, and for its tables to play out.</summary>
    public async Task<ShotRecord> NextShotAsync(CancellationToken cancellation)
    {
        OpenShot shot = await _shots.Reader.ReadAsync(cancellation);
        while (true)
        {
            long endNs = 0;
            Rack.Act(_ => endNs = shot.EndNs);
            if (shot.Record is { } record)
            {
                return record;
            }

            await Rack.WaitUntilAsync(endNs, cancellation);
        }
    }

    /// <summary>Every incident since the last call, up to this moment.</summary>
    public Incident[] TakeIncidents()
    {
        Rack.Act(_ => { });
        return Rack.TakeIncidents();
    }

    /// <summary>An output's recent past and its planned future.</summary>
    public LevelChange[] History(Emulator instrument)
    {
        lock (Rack.Gate)
        {
            return instrument.Output.ToArray();
        }
    }

    private void CatchUp(long nowNs)
    {
        if (_last is { Record: null } shot)
        {
            if (nowNs < shot.EndNs)
            {
                // The watchers may forget old steps, and the shot's record needs them all.
                return;
            }

            shot.Record = Record(shot);
        }

        _coil.CatchUp(nowNs);
        _lattice.CatchUp(nowNs);
    }

    private void OnStarted(TableRun playback)
    {
        if (!playback.OnTriggerLine)
        {
            return;
        }

        // An instrument that waits for the pulse's trailing edge still belongs to the same shot.
        bool joins = _last is { Record: null } open && playback.StartNs - open.TriggerNs <= SequencerPulseNs
            && !open.Starts.ContainsKey(playback.Instrument);
        if (!joins)
        {
            Open(playback.StartNs);
        }

        _last!.Starts[playback.Instrument] = playback.StartNs;
        _last.EndNs = Math.Clamp(playback.EndNs, _last.EndNs, _last.TriggerNs + LongestWatchNs);
    }

    private void Open(long triggerNs)
    {
        if (_last is { Record: null } unfinished)
        {
            unfinished.Record = Record(unfinished);
        }

        _coil.CatchUp(triggerNs);
        _lattice.CatchUp(triggerNs);
        long stateNs = triggerNs + (Hardware.SettlesBeforeShots ? SettlingNs : 0);
        _last = new OpenShot(ShotCount + 1, triggerNs, _coil.StateAt(stateNs), _lattice.StateAt(stateNs));
        Triggered?.Invoke(_last.Number);
        _shots.Writer.TryWrite(_last);
    }

    private ShotRecord Record(OpenShot shot)
    {
        OutputRecord Of(Emulator instrument, IResponse before, DrivenHardware hardware) => new(
            shot.Starts.TryGetValue(instrument, out long startNs) ? (startNs - shot.TriggerNs) / 1e3 : null,
            before,
            [.. instrument.Output.From(shot.TriggerNs).Select(step => step with { TimeNs = step.TimeNs - shot.TriggerNs })],
            hardware.DelayUs);
        return new ShotRecord(
            shot.Number, shot.TriggerNs, Hardware, Of(Coil, shot.Coil, Hardware.Coil), Of(Lattice, shot.Lattice, Hardware.Lattice));
    }

    private sealed record OpenShot(int Number, long TriggerNs, IResponse Coil, IResponse Lattice)
    {
        public Dictionary<Emulator, long> Starts { get; } = [];

        public long EndNs { get; set; } = TriggerNs + SequencerPulseNs;

        public ShotRecord? Record { get; set; }
    }
}
