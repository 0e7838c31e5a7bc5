using Bridge.Numerics.Transforms;
using Bridge.Numerics.Vectors;

namespace Bridge.Physics.Model;

/// <summary>A term of the potential that varies along the lattice: a control times a function of x.</summary>
internal sealed record AxialTerm(RampControl Control, Func<double, double> OfX);

/// <summary>A term that varies across the lattice: a function of y and z, times K/K0 if it follows the trap.</summary>
internal sealed record TransverseTerm(bool FollowsTrap, Func<double, double, double> OfYAndZ);

/// <summary>The potential as a sum of terms. It knows no grid: a geometry says where it is sampled.</summary>
internal sealed record Potential(IReadOnlyList<AxialTerm> Along, IReadOnlyList<TransverseTerm> Across)
{
    /// <summary>(K/K0) K0 x² + S V cos²kx, and K_y y² + K_z z² where the cloud moves across the lattice.</summary>
    /// <remarks>Gravity is not among them: the grid falls with the cloud, and in that frame only the beam's profile moves.</remarks>
    public static Potential Of(ScaledModel model)
    {
        var trap = new AxialTerm(RampControl.Trap, x => model.Trap * x * x);
        var lattice = new AxialTerm(RampControl.Lattice, x => model.Depth * Math.Pow(Math.Cos(model.Wavenumber * x), 2));
        var following = new TransverseTerm(FollowsTrap: true, (y, z) => (model.Horizontal.Following * y * y) + (model.Vertical.Following * z * z));
        var steady = new TransverseTerm(FollowsTrap: false, (y, z) => (model.Horizontal.Fixed * y * y) + (model.Vertical.Fixed * z * z));
        return new Potential([trap, lattice], model.HasRadialMotion ? [following, steady] : []);
    }

    /// <summary>The sum of the axial terms that a control multiplies, at each point of an axis.</summary>
    public Column ShapeOf(RampControl control, SpectralAxis axis)
    {
        var shape = new Column(axis.Count);
        var values = shape.Values;
        foreach (var term in Along.Where(term => term.Control == control))
        {
            for (int i = 0; i < values.Length; i++)
            {
                values[i] += term.OfX(axis.PositionAt(i));
            }
        }

        return shape;
    }

    /// <summary>The sum of the transverse terms that follow the trap, or of those that do not.</summary>
    public double OffsetAt(double y, double z, bool followsTrap)
    {
        double sum = 0;
        foreach (var term in Across.Where(term => term.FollowsTrap == followsTrap))
        {
            sum += term.OfYAndZ(y, z);
        }

        return sum;
    }
}
