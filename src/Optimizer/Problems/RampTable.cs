using Bridge.Physics.Model;

namespace Bridge.Optimizer.Problems;

/// <summary>K/K0 and S at each knot, or a cost's derivatives by them: named columns over the solver's vector.</summary>
/// <param name="Values">The solver's vector. Writing to a column changes it.</param>
internal sealed record RampTable(double[] Values)
{
    private const int Columns = 2;

    public int KnotCount => Values.Length / Columns;

    public ControlColumn Trap => this[RampControl.Trap];

    public ControlColumn Lattice => this[RampControl.Lattice];

    public ControlColumn this[RampControl control] => new(Values, (int)control, Columns);

    public static RampTable Zero(int knots) => new(new double[knots * Columns]);
}
