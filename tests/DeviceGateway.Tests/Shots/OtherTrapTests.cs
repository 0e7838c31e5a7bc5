using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Tests.Rigs;
using Bridge.Protos.V1;
using Bridge.Waveforms;
using Table = Bridge.Apparatus.Instruments.Table;
using Waveform = Bridge.Waveforms.Waveform;

namespace Bridge.DeviceGateway.Tests.Shots;

/// <summary>Neither the planner nor the gateway takes the trap for a coil, or for the output that starts the other.</summary>
public sealed class OtherTrapTests
{
    [Fact]
    public async Task A_trap_on_an_RF_source_is_planned_by_its_own_law_and_started_by_the_lattice()
    {
        var beam = new Beam { Driver = "moglabs-xrf", Link = new Uri("tcp://127.0.0.1:1"), SampleUs = 1, CarrierMhz = 80 };
        await using var rig = new Rig();
        rig.Coil.TriggerOutput = null;
        rig.Lattice.TriggerOutput = rig.Coil.Edge;
        await rig.RunAsync(options => options with
        {
            Apparatus = Samples.VoltageLattice with { Trap = beam },
            OpenInstrument = (device, _) => device.Name == "beam" ? rig.Coil : rig.Lattice,
        });

        var shot = await rig.PlayAsync(rig.Request(Samples.Rows((0, 1, 0), (100, 2, 1))));

        Assert.Equal((ShotState.Done, 1, 1), (shot.State, rig.Coil.Plays, rig.Lattice.Plays));
        Assert.Equal((false, true), (rig.Coil.Calls.Contains("trigger"), rig.Lattice.Calls.Contains("trigger")));
        Assert.Equal([1000, 2000], rig.Coil.Table!.Steps.Select(step => step.Code));
        Assert.StartsWith("2 W", rig.Status.Devices.Single(device => device.Device == "beam").LastLevel, StringComparison.Ordinal);
        Assert.Equal(["beam", "lattice"], rig.Gateway.GetShot(shot.Id).Tables.Select(table => table.Device));
    }

    /// <summary>A trap of K watts, at 1,000 words a watt, that plays one sample for each row.</summary>
    private sealed record Beam : TrapActuator
    {
        public override string Name => "beam";

        public override OutputKind Output => OutputKind.RfAmplitude;

        public override string Unit => "W";

        public override string ScaleKey => "beam.watts";

        public override CommandLabels Labels => new("watts", "Command to the beam", "Power", "max_watts", 5);

        public override IReadOnlyList<FittedFigure> FittedFigures => [];

        public override double CommandAt(double level) => level / 1000;

        public override OutputLimits OutputLimitsOn(Capabilities model) => new(0, 5000, 0);

        public override IEnumerable<LimitBound> BoundsOn(Capabilities model) => [];

        public override OutputPlan Plan(Capabilities model, ShotRequest request) => new([])
        {
            Table = Table.FromLevels(model, OutputLimitsOn(model), 1000, request.Waveform.Trap.ToArray().Select(watts => 1000 * watts)),
        };

        // A gateway needs none of these.
        public override IEnumerable<LimitWatch> Check(Capabilities model, double[] levels) => throw new NotSupportedException();

        public override double[] Deliver(Table table, RowClock rows, Waveform asked) => throw new NotSupportedException();

        public override IEnumerable<SmoothLimit> SmoothLimits(WaveformScale scale) => throw new NotSupportedException();

        public override void WriteFigures(TomlEditor editor, TomlSection table, ReadOnlySpan<double> values) =>
            throw new NotSupportedException();

        public override TrapActuator WithFigures(ReadOnlySpan<double> values) => throw new NotSupportedException();

        public override TrapActuator Slowed(double share) => throw new NotSupportedException();
    }
}
