using System.Collections.Concurrent;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Agents;
using Bridge.DeviceGateway.Drivers;
using Bridge.DeviceGateway.Links;
using Bridge.DeviceGateway.Registry;
using Bridge.Simulator;
using Bridge.Simulator.Instruments;
using Bridge.Simulator.Links;
using Bridge.Simulator.Response;

namespace Bridge.Hil.Drivers;

/// <summary>One driver, joined to its emulator by a real link.</summary>
internal sealed class DriverRig : IAsyncDisposable
{
    public const long SampleNs = 4000;
    private readonly ConcurrentQueue<TableRun> _plays = new();

    private DriverRig(string driver, double safeShare)
    {
        Driver = DriverRegistry.Find(driver)!;
        Edge = Model.TriggerEdges[0];
        Rack = new Rack(Clock, lineRestsHigh: Edge == TriggerEdge.Falling);
        Rack.Started += _plays.Enqueue;
        Emulator = Emulators.Create(Rack, new Wired { Instrument = driver }, carrierMhz: 80);
        double top = Model.Output == OutputKind.Volts ? 6 : Model.MaxCode / 3;
        Limits = new OutputLimits(0, top, Math.Round(safeShare * top)) { MaxStep = top / 10, StepPause = TimeSpan.FromMilliseconds(1) };
    }

    public SkippingClock Clock { get; } = new();

    public Driver Driver { get; }

    public Capabilities Model => Driver.Capabilities;

    public OutputLimits Limits { get; }

    public TriggerEdge Edge { get; }

    public Rack Rack { get; }

    public Emulator Emulator { get; }

    public Endpoint Port { get; private set; } = null!;

    public EmbeddedBroker? Broker { get; private set; }

    public MqttAgent? Agent { get; private set; }

    public DriverContext Context { get; private set; } = null!;

    public InstrumentSettings Settings { get; private set; } = null!;

    public IInstrument Instrument { get; private set; } = null!;

    /// <summary>What the driver beside the emulator sent and received.</summary>
    public ConcurrentQueue<Traffic> Traffic { get; } = new();

    /// <summary>Half a code, or for a generator the width of its narrowest window.</summary>
    public double Tolerance => Math.Max(Model.MinSpanVolts, Model.Output == OutputKind.Volts ? 0 : 0.5);

    /// <summary>The tables played, without the single steps that set a level.</summary>
    public TableRun[] Shots => [.. _plays.Where(play => play.EndNs - play.StartNs > SampleNs)];

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    /// <summary>The link is "serial", "tcp" or "mqtt". The safe level is a share of the highest allowed.</summary>
    public static async Task<DriverRig> StartAsync(
        string driver, string link, double safeShare = 0, Func<DriverContext, DriverContext>? adjust = null)
    {
        var rig = new DriverRig(driver, safeShare);
        rig.Port = link == "serial" ? Endpoint.Serial(rig.Emulator) : Endpoint.Tcp(rig.Emulator);
        var patient = TimeSpan.FromSeconds(60);
        var context = new DriverContext
        {
            Clock = rig.Clock,
            ReplyTimeout = patient,
            ShortWait = patient,
            SilenceTimeout = patient,
            Trace = rig.Traffic.Enqueue,
            MqttAccess = MqttAccess.Anonymous,
        };
        rig.Context = adjust?.Invoke(context) ?? context;
        rig.Settings = new InstrumentSettings(LinkAddress.Parse(rig.Port.Link.OriginalString), rig.Limits) { CarrierMhz = 80 };
        if (link == "mqtt")
        {
            rig.Broker = await EmbeddedBroker.StartAsync();
            var topic = new MqttAddress("127.0.0.1", rig.Broker.Port, "lab/device");
            rig.Agent = await MqttAgent.StartAsync(rig.Driver, rig.Settings, topic, rig.Context, Token);
            (rig.Settings, rig.Context) = (rig.Settings with { Link = topic }, rig.Context with { Trace = null });
        }

        rig.Instrument = DriverRegistry.Open(rig.Driver, rig.Settings, rig.Context);
        return rig;
    }

    public static async Task UntilAsync(Func<bool> condition)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(Token);
        patience.CancelAfter(TimeSpan.FromMinutes(2));
        while (!condition())
        {
            await Task.Delay(5, patience.Token);
        }
    }

    /// <summary>An arch of distinct levels, between shares of the highest level allowed.</summary>
    public double[] Arch(int samples, double ends = 0.25, double top = 0.9) =>
        [.. Enumerable.Range(0, samples)
            .Select(n => Limits.Max * double.Lerp(ends, top, 4.0 * n * (samples - 1 - n) / Math.Pow(samples - 1, 2)))];

    public Table TableOf(IEnumerable<double> levels) => Table.FromLevels(Model, Limits, SampleNs, levels);

    public async Task ArmAsync(Table table, TriggerSource source = TriggerSource.External)
    {
        await Instrument.UploadAsync(table, Token);
        await Instrument.VerifyAsync(table, Token);
        await Instrument.ArmAsync(new Trigger(source, Edge), Token);
    }

    /// <summary>A second driver for the same instrument, on a port of its own, as another program has.</summary>
    public IInstrument OpenAnother(Endpoint port) =>
        DriverRegistry.Open(Driver, Settings with { Link = LinkAddress.Parse(port.Link.OriginalString) }, Context with { Trace = null });

    /// <summary>Asserts that a generator has kept to its limits and its largest step since a time.</summary>
    public void AssertSteppedSince(long timeNs)
    {
        double[] levels = LevelsSince(timeNs);
        Assert.All(levels, level => Assert.True(Limits.Contain(level), $"{level}"));
        if (Model.Output == OutputKind.Volts)
        {
            Assert.All(levels.Zip(levels[1..], (from, to) => Math.Abs(to - from)), jump => Assert.InRange(jump, 0, Limits.MaxStep + 1e-9));
        }
    }

    /// <summary>Sends an edge, and lets a second go by.</summary>
    public void SendEdge()
    {
        Rack.Act(now => Rack.Line.Pulse(now, 10_000));
        Clock.Skip(TimeSpan.FromSeconds(1));
    }

    /// <summary>Asserts that the last shot put out these levels, sample by sample, and then stayed at the last.</summary>
    public void AssertPlayed(double[] levels)
    {
        long startNs = Shots[^1].StartNs;
        double halfCode = Model.Output == OutputKind.Volts ? (levels.Max() - levels.Min() + Model.MinSpanVolts) / Model.MaxCode / 4 : 0.5;
        lock (Rack.Gate)
        {
            for (int sample = 0; sample < levels.Length; sample++)
            {
                Assert.Equal(levels[sample], Emulator.Output.LevelAt(startNs + (sample * SampleNs) + (SampleNs / 2)), halfCode + 1e-9);
            }
        }

        Assert.Equal(levels[^1], Emulator.Level, halfCode + 1e-9);
    }

    /// <summary>Every level that the output has had since a time.</summary>
    public double[] LevelsSince(long timeNs)
    {
        lock (Rack.Gate)
        {
            return [.. Emulator.Output.From(timeNs).Select(step => step.Level)];
        }
    }

    public async ValueTask DisposeAsync()
    {
        Emulator.Interceptor = null;
        Emulator.LosesReplies = false;
        if (Agent is null)
        {
            // Ends a call that a failed test has left waiting on a clock that stands still.
            Port.Unplug();
        }

        await Instrument.DisposeAsync();
        await (Agent?.DisposeAsync() ?? ValueTask.CompletedTask);
        await (Broker?.DisposeAsync() ?? ValueTask.CompletedTask);
        Port.Dispose();
    }

    private sealed record Wired : DrivenHardware;
}
