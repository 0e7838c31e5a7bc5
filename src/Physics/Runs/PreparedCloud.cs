using Bridge.Numerics.Vectors;
using Bridge.Physics.Geometries;
using Bridge.Physics.Measures;
using Bridge.Physics.Model;
using Bridge.Physics.Propagation;

namespace Bridge.Physics.Runs;

/// <summary>All that a run needs before its first step. Nothing in it changes, so runs may share it.</summary>
internal sealed class PreparedCloud(ScaledModel model, IGeometry geometry, double initialTrap = 1)
{
    public ScaledModel Model => model;

    public IGeometry Geometry => geometry;

    public GroundState Ground { get; } = GroundState.Of(model.WithTrapFactor(initialTrap), geometry);

    public BandProjector Projector { get; } = new(geometry.Axis, model);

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
                trap += Amplitudes.Norm(Ground.Amplitudes[start + i]) * initialTrap * model.Trap * Math.Pow(axis.PositionAt(i), 2);
            }
        }

        return kinetic / trap;
    }
}
