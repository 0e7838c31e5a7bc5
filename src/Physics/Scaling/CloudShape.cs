using Bridge.Physics.Model;

namespace Bridge.Physics.Scaling;

/// <summary>A cloud at rest in its trap, in a few numbers: between the parabola of a large cloud and the Gaussian of a small one.</summary>
/// <remarks>
/// In each direction the trap holds the rms width σ against the kinetic energy and the repulsion:
/// <code>K σ² = 1/(16σ²) + P,      P = C/Πσ</code>
/// C is chosen so that a large cloud has the Thomas-Fermi widths, σ = R/√7 in space and R/√5 on a line.
/// </remarks>
internal sealed class CloudShape
{
    public CloudShape(ScaledModel model)
    {
        Traps = model.HasRadialMotion ? [new Stiffness(model.Trap, 0), model.Horizontal, model.Vertical] : [new Stiffness(model.Trap, 0)];
        double[] stiffnesses = Array.ConvertAll(Traps, trap => trap.At(model.StartTrap));
        double ofParabola = model.HasRadialMotion ? 15 / (8 * Math.PI * Math.Pow(7, 2.5)) : 0.75 / Math.Pow(5, 1.5);
        double strength = Math.Max(model.ActiveInteraction, 0) * ofParabola;
        double WidthAt(double stiffness, double pressure) =>
            Math.Sqrt((pressure + Math.Sqrt((pressure * pressure) + (stiffness / 4))) / (2 * stiffness));

        // Πσ grows as P^(3/2) at most, so going half the way settles.
        double pressure = 0;
        for (int step = 0; step < 80; step++)
        {
            double wanted = strength / stiffnesses.Aggregate(1.0, (volume, stiffness) => volume * WidthAt(stiffness, pressure));
            pressure = step == 0 ? wanted : Math.Sqrt(pressure * wanted);
        }

        Widths = Array.ConvertAll(stiffnesses, stiffness => WidthAt(stiffness, pressure));
        KineticShares = [.. Widths.Zip(stiffnesses, (width, stiffness) => 1 / (16 * stiffness * Math.Pow(width, 4)))];
    }

    /// <summary>Along x, and then along y and z if the cloud moves there.</summary>
    public Stiffness[] Traps { get; }

    public double[] Widths { get; }

    /// <summary>κ, the share of the trap's force that the kinetic energy balances.</summary>
    public double[] KineticShares { get; }

    /// <summary>The covariance of x_i²/σ_i² and x_j²/σ_j² over the atoms.</summary>
    /// <remarks>It is 2 and 0 for a Gaussian. For a parabola it is 4/3 and −2/9 in space, and 8/7 on a line.</remarks>
    public double Covariance(int i, int j)
    {
        double ofParabola = i != j ? -2.0 / 9 : Traps.Length > 1 ? 4.0 / 3 : 8.0 / 7;
        return double.Lerp(ofParabola, i == j ? 2 : 0, Math.Max(KineticShares[i], KineticShares[j]));
    }
}
