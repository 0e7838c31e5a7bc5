using Bridge.Physics.Bands;
using Bridge.Physics.Experiments;
using Bridge.Physics.Grids;
using Bridge.Physics.Propagation;

namespace Bridge.Physics.Simulations;

/// <summary>All that a run needs before its first step. Nothing in it changes, so runs may share it.</summary>
internal sealed class PreparedCloud(ScaledModel model, CloudGrid grid, double initialTrap = 1)
{
    public ScaledModel Model => model;

    public CloudGrid Grid => grid;

    public GroundState Ground { get; } = GroundState.Of(model.WithTrapFactor(initialTrap), grid);

    public BandProjector Projector { get; } = new(grid.Axis, model);
}
