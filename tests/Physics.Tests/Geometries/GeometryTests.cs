using Bridge.Numerics.Transforms;
using Bridge.Physics.Geometries;
using Bridge.Physics.Model;
using Bridge.Physics.Propagation;
using Bridge.Physics.Runs;
using Bridge.Waveforms;

namespace Bridge.Physics.Tests.Geometries;

public sealed class GeometryTests
{
    private static readonly ScaledModel Round = new(100, 0, 200, 10)
    {
        Radial = RadialMotion.FollowsTrap,
        RadialTrap = 400,
        Interaction3D = 3,
    };

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_round_cloud_in_a_Cartesian_box_has_the_figures_of_the_cylinder(bool isMirrored)
    {
        var axis = new EvenAxis(64, 14 * Round.SiteSpacing);

        var cylinder = Load(new Cylinder(axis, 24, wallRadius: 1));
        var box = Load(new Box(axis, new BoxSection(new Side(12, 0.95), new Side(11, 0.9), isMirrored)));

        Assert.InRange(cylinder.Figures.PhaseSpread, 1e-3, 1);
        Assert.Equal(1, box.ChemicalPotential / cylinder.ChemicalPotential, 1e-5);
        Assert.Equal(1, box.Figures.PhaseSpread / cylinder.Figures.PhaseSpread, 2e-3);
        Assert.Equal(1, box.Figures.SiteSpread!.Value / cylinder.Figures.SiteSpread!.Value, 2e-3);
        Assert.Equal(1, box.Figures.ExcitedFraction / cylinder.Figures.ExcitedFraction, 2e-3);
    }

    [Fact]
    public void The_terms_of_a_potential_add_up_by_what_scales_them()
    {
        var potential = new Potential(
            [new(RampControl.Trap, x => x * x), new(RampControl.Lattice, _ => 7), new(RampControl.Trap, _ => 1)],
            [new(FollowsTrap: true, (y, _) => y), new(FollowsTrap: false, (_, z) => z), new(FollowsTrap: false, (_, _) => 10)]);

        Assert.Equal([5, 2, 1, 2], potential.ShapeOf(RampControl.Trap, new PeriodicAxis(4, 4)).Values.ToArray());
        Assert.Equal(2, potential.OffsetAt(2, 3, followsTrap: true));
        Assert.Equal(13, potential.OffsetAt(2, 3, followsTrap: false));
    }

    [Fact]
    public void Stored_sizes_keep_the_order_that_checkpoints_have()
    {
        double[] line = [204, 2048, 1, 0, 0.1, 0.2];
        double[] cylinder = [204, 2048, 40, 0.5, 0.1, 0.2];

        Assert.Equal(new Resolution(204, 2048, new LineSection(), 0.1, 0.2), Resolution.FromNumbers(line));
        Assert.Equal(new Resolution(204, 2048, new CylinderSection(40, 0.5), 0.1, 0.2), Resolution.FromNumbers(cylinder));
        Assert.Equal(line, Resolution.FromNumbers(line).ToNumbers());
        Assert.Equal(cylinder, Resolution.FromNumbers(cylinder).ToNumbers());
        Assert.Throws<FormatException>(() => Resolution.FromNumbers(line[1..]));
    }

    [Theory]
    [InlineData("90", "\"frozen\"", "false", "", "line")]
    [InlineData("90", "\"follows-trap\"", "true", "", "cylinder")]
    [InlineData("90", "\"fixed\"", "true", "waist_um = 100", "cylinder")]
    [InlineData("90", "[1, 0.5]", "false", "", "mirrored")]
    [InlineData("[80, 110]", "\"follows-trap\"", "true", "", "mirrored")]
    [InlineData("90", "\"follows-trap\"", "true", "waist_um = 100", "box")]
    public void The_cheapest_exact_geometry_is_chosen(string radialHz, string radial, string gravity, string beam, string expected)
    {
        var across = Resolution.Choose(LabClouds.Small(radialHz, radial, gravity, beam).Model, 1, "").Across;

        Assert.Equal(expected, across is BoxSection { IsMirrored: true } ? "mirrored" : across.Name);
    }

    /// <summary>Doubles the trap at once, and raises the lattice evenly.</summary>
    private static (double ChemicalPotential, Figures Figures) Load(IGeometry geometry)
    {
        var experiment = new Experiment("", Round, timeUnitUs: 1, lengthUnitUm: 1, durationUs: 0.02, riseUs: 0.02);
        var cloud = new PreparedCloud(Round, geometry, GroundState.Of(Round, geometry));
        var course = new Course(new Waveform([0, 0.02], [2, 2], [0, 1]), 0.02, 0);
        var steps = new Resolution(0, 0, new LineSection(), 5e-4, 5e-4);
        return (cloud.Ground.ChemicalPotential, CloudRun.Play(experiment, cloud, steps, course, RunWatch.Silent(default)).Figures);
    }
}
