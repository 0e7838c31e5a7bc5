using System.Numerics;
using Bridge.Numerics.Transforms;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Geometries;
using Bridge.Physics.Model;
using Bridge.Physics.Propagation;
using Bridge.Physics.Runs;

namespace Bridge.Physics.Tests.Geometries;

/// <summary>The solver knows a grid only by its interface, so it must work on one that it has never met.</summary>
public sealed class GeometryTests
{
    private static readonly ScaledModel Round = new(100, 0, 200, 10)
    {
        Radial = RadialMotion.FollowsTrap,
        RadialTrap = 400,
        Interaction3D = 3,
    };

    [Fact]
    public void A_round_cloud_in_a_Cartesian_box_has_the_figures_of_the_cylinder()
    {
        var axis = new EvenAxis(64, 14 * Round.SiteSpacing);

        var cylinder = Load(new Cylinder(axis, 24, wallRadius: 1));
        var box = Load(new PlainBox(axis, 18, side: 1.7));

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

    /// <summary>Doubles the trap at once, and raises the lattice evenly.</summary>
    private static (double ChemicalPotential, Figures Figures) Load(IGeometry geometry)
    {
        const int Steps = 40;
        var cloud = new PreparedCloud(Round, geometry);
        var propagator = new CloudPropagator(Round, geometry, new FullStepper(Round, geometry.Axis, 5e-4), 1);
        Complex[] state = [.. cloud.Ground.Amplitudes];
        for (int step = 0; step < Steps; step++)
        {
            propagator.Segments[0] = new Segment(2, 2, (double)step / Steps, (step + 1.0) / Steps);
            propagator.Advance(state);
        }

        return (cloud.Ground.ChemicalPotential, Figures.Of(geometry, cloud.Projector, state));
    }

    /// <summary>A periodic square with no symmetry, whose plane waves are summed by brute force.</summary>
    private sealed class PlainBox(EvenAxis axis, int points, double side) : IGeometry
    {
        public EvenAxis Axis => axis;

        public IReadOnlyList<Row> Rows { get; } =
        [
            .. from z in Centred(points)
               from y in Centred(points)
               select new Row(y * side / points, z * side / points, Math.Pow(side / points, 2)),
        ];

        public IReadOnlyList<int> Cut => [];

        public TransverseOperator OfTransverseEnergy(Func<double, Complex> response)
        {
            Complex Between(int rowsInY, int rowsInZ)
            {
                var waves =
                    from m in Centred(points)
                    from n in Centred(points)
                    let energy = ((m * m) + (n * n)) * Math.Pow(Math.Tau / side, 2) / 4
                    select response(energy) * Math.Cos(Math.Tau * ((m * rowsInY) + (n * rowsInZ)) / points);
                return waves.Aggregate(Complex.Add) / Rows.Count;
            }

            Complex[] byDistance = [.. Enumerable.Range(0, Rows.Count).Select(row => Between(row % points, row / points))];
            int Apart(int a, int b) => (a - b + points) % points;
            var matrix = Field.Of(Rows.Count * Rows.Count, entry =>
            {
                var (a, b) = Math.DivRem(entry, Rows.Count);
                return byDistance[(Apart(a / points, b / points) * points) + Apart(a % points, b % points)];
            });
            return (rows, isAdjoint) => axis.Kernels.Mix(isAdjoint ? rows[0].Swapped : rows[0], rows.Length, matrix);
        }

        private static IEnumerable<int> Centred(int count) => Enumerable.Range(-count / 2, count);
    }
}
