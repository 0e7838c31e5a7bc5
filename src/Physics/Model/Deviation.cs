namespace Bridge.Physics.Model;

/// <summary>Relative errors of the atom number, the lattice depth and the trap strength.</summary>
internal sealed record Deviation(double Atoms = 0, double Depth = 0, double Trap = 0)
{
    /// <summary>No error, then every combination of these errors in either direction.</summary>
    public IReadOnlyList<Deviation> CentreAndCorners()
    {
        static double[] BothWays(double error) => error == 0 ? [0] : [-error, error];
        return this == new Deviation()
            ? [this]
            : [new Deviation(), .. from atoms in BothWays(Atoms)
                                   from depth in BothWays(Depth)
                                   from trap in BothWays(Trap)
                                   select new Deviation(atoms, depth, trap)];
    }
}
