using Bridge.Physics.Bands;
using Bridge.Physics.Measures;
using Bridge.Physics.Model;
using Bridge.Physics.Propagation;

namespace Bridge.Physics.Tests.Measures;

public sealed class BandProjectorTests
{
    [Fact]
    public void A_cloud_at_rest_has_the_excited_fraction_of_a_sudden_lattice()
    {
        var model = new ScaledModel(779, 1039, 125000, 216.5512);
        var grid = Resolution.Choose(model, 1, "").BuildGeometry(model);

        double excited = new BandProjector(
            grid.Axis, model).ExcitedFraction(GroundState.Of(model, grid, cancellation: TestContext.Current.CancellationToken).Amplitudes);

        Assert.Equal(1 - new BlochBands(model.DepthEr).PeakWeight(0), excited, 1e-4);
    }
}
