using Bridge.Optimizer;

namespace Bridge.Examples;

/// <summary>Carries a bright soliton a distance of 3 and leaves it at rest, by a force that is the same everywhere.</summary>
internal static class Soliton
{
    public const double Duration = 4;
    public const double Distance = 3;

    public static KrotovResult Move()
    {
        // With U = −2, sech(x) keeps its shape.
        var equation = new GridEquation(points: 256, length: 40) { Interaction = -2, ControlPotentials = [x => -x] };
        var start = equation.Sample(x => 1 / Math.Cosh(x + (Distance / 2)));
        var target = equation.Sample(x => 1 / Math.Cosh(x - (Distance / 2)));
        var force = new Control(new double[101]) { Min = -2, Max = 2 };
        var problem = new ControlProblem(new GridSystem(equation, start, stepsPerInterval: 4), new Projector(target), Duration, force)
        {
            Interpolation = Interpolation.Lines,
        };
        return Krotov.Solve(problem, new KrotovOptions { TargetCost = 1e-6 });
    }
}
