namespace Bridge.Numerics.Vectors;

/// <summary>
/// The angle θ = First·f + Second·s + Constant + Density·n + DensitySquared·n² at each point,
/// where f and s are two given shapes and n = |ψ|². Also holds a cost's derivatives by these five.
/// </summary>
internal readonly record struct Kick(double First, double Second, double Constant = 0, double Density = 0, double DensitySquared = 0)
{
    public static Kick operator +(Kick a, Kick b) =>
        new(a.First + b.First, a.Second + b.Second, a.Constant + b.Constant, a.Density + b.Density, a.DensitySquared + b.DensitySquared);
}
