using System.Numerics;
using Bridge.Numerics.Transforms;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Bands;
using Bridge.Physics.Geometries;
using Bridge.Physics.Measures;
using Bridge.Physics.Model;
using Bridge.Physics.Propagation;

namespace Bridge.Physics.Runs;

/// <summary>All that a run needs before its first step. Nothing in it changes, so runs may share it.</summary>
/// <param name="model">The equation.</param>
/// <param name="geometry">Its grid.</param>
/// <param name="ground">The cloud before the ramp.</param>
/// <param name="bands">Needed for a beam of finite waist.</param>
internal sealed class PreparedCloud(ScaledModel model, IGeometry geometry, GroundState ground, BandTable? bands = null)
{
    /// <summary>On a larger grid than this, the ground state is found without the points that only the lattice needs.</summary>
    private const int ManyPoints = 50_000;

    public ScaledModel Model => model;

    public IGeometry Geometry => geometry;

    public GroundState Ground => ground;

    /// <summary>Null where the cloud stays at its height.</summary>
    public Fall? Fall { get; } = model.Falls ? new Fall(model, bands) : null;

    /// <summary>Set where the cloud follows the lowest band's equation, and not the full one.</summary>
    public (BandInteraction Interaction, Dispersion Dispersion)? LowestBand { get; init; }

    /// <summary>For the full equation.</summary>
    public static PreparedCloud Of(ScaledModel model, Resolution resolution, LatticeTables tables, CancellationToken cancellation)
    {
        var geometry = resolution.BuildGeometry(model);
        var atStart = model.WithTrapFactor(model.StartTrap);
        var extent = CloudExtent.Of(atStart, 0);
        int enough = Fft.NextLength(resolution.Sites * Math.Max(2, 2.5 * model.SiteSpacing / extent.Edge), Resolution.BandPointUnit);
        var smooth =
            geometry.Count > ManyPoints && enough < resolution.Points ? (resolution with { Points = enough }).BuildGeometry(model) : geometry;
        var ground = GroundState.Of(atStart, smooth, cancellation: cancellation);
        if (smooth != geometry)
        {
            ground = ground with { Amplitudes = smooth.Axis.Interpolate(ground.Amplitudes, geometry.Axis) };
        }

        return new PreparedCloud(model, geometry, ground, model.HasBeam ? tables.Bands : null);
    }

    /// <summary>A new copy of the state before the ramp.</summary>
    public Complex[] Start() => Fall is null ? [.. ground.Amplitudes] : [.. ground.Amplitudes, Complex.Zero];

    public Frame FrameOf(ReadOnlySpan<Complex> state) => Fall?.FromAmplitude(state[^1]) ?? default;

    /// <param name="stepLength">The axial step.</param>
    /// <param name="stepsPerBlock">The axial steps between two transverse ones.</param>
    /// <param name="energyZero">See <see cref="FullStepper"/>.</param>
    public CloudPropagator CreatePropagator(double stepLength, int stepsPerBlock, BandTable? energyZero = null)
    {
        IAxialStepper stepper = LowestBand is var (interaction, dispersion)
            ? new BandStepper(model, geometry.Axis, stepLength, interaction, dispersion)
            : new FullStepper(model, geometry.Axis, stepLength, energyZero);
        return new CloudPropagator(model, geometry, stepper, stepsPerBlock, bands);
    }

    /// <summary>Onto the lowest band of the full depth, as a cloud at this height meets it.</summary>
    public BandProjector ProjectorAt(double height) => new(geometry.Axis, model with { Depth = model.Depth * (Fall?.BeamAt(height) ?? 1) });

    /// <summary>The ground state of the last trap and lattice, in the frame of a cloud that rests there.</summary>
    public GroundState GroundAtEnd(double trap, double lattice, CancellationToken cancellation)
    {
        var atEnd = model.WithTrapFactor(trap);
        var rows = RowEquation.AllOf(atEnd, geometry);
        if (model.HasBeam)
        {
            double height = Fall?.RestingHeight(trap, lattice) ?? 0;
            var now = new BeamMoment(lattice, height, Fall?.LightAt(lattice, height).Value ?? 0);
            var beam = new BeamLight(model, geometry, null);
            rows = [.. rows.Select((dark, row) => beam.Light(dark, row, now))];
        }

        return GroundState.Of(atEnd, geometry, lattice, rows, cancellation);
    }

    /// <summary>Along the lattice, in the ground state: 1 without interaction, and near 0 for a Thomas-Fermi cloud.</summary>
    public double KineticOverTrapEnergy()
    {
        var axis = geometry.Axis;
        var field = Field.Zero(axis.Count);
        double kinetic = 0;
        double trap = 0;
        for (int start = 0; start < geometry.Count; start += axis.Count)
        {
            field.Load(Ground.Amplitudes.AsSpan(start, axis.Count));
            axis.ToMomentum(field);
            for (int i = 0; i < axis.Count; i++)
            {
                kinetic += Amplitudes.Norm(field[i]) * Math.Pow(axis.MomentumAt(i), 2) / 4;
                trap += Amplitudes.Norm(Ground.Amplitudes[start + i]) * model.StartTrap * model.Trap * Math.Pow(axis.PositionAt(i), 2);
            }
        }

        return kinetic / trap;
    }
}
