using Bridge.Numerics.Vectors;
using Bridge.Optimizer.Solving;

namespace Bridge.Optimizer.Tests;

internal static class Gradients
{
    /// <summary>
    /// Compares the adjoint gradient with central differences: for each control along a random direction, and at three single values.
    /// </summary>
    public static void AssertMatchFiniteDifferences(ControlProblem problem, int seed = 1)
    {
        const double H = 1e-5;
        var layout = new ControlLayout(problem);
        var evaluator = new Evaluator(problem, layout, problem.Penalties);
        double[] gradient = evaluator.Gradient(evaluator.Evaluate(layout.Guess));
        var random = new Random(seed);
        for (int control = 0; control < layout.Count; control++)
        {
            double scale = layout.ColumnOf(gradient, control).ToArray().Max(Math.Abs);
            foreach (int? only in (int?[])[null, 1, layout.Points / 2, layout.Points - 1])
            {
                double[] direction = Reals.Tabulate(
                    gradient.Length, i =>
                        i % layout.Count != control ? 0 : only is null ? random.NextDouble() - 0.5 : i / layout.Count == only ? 1 : 0);
                double Cost(double by) => evaluator.Evaluate([.. layout.Guess.Zip(direction, (value, along) => value + (by * along))]).Cost;
                Assert.Equal((Cost(H) - Cost(-H)) / (2 * H), Reals.Dot(gradient, direction), (1e-4 * scale) + 1e-8);
            }

            Assert.True(scale > 1e-6, "The gradient is too small for the comparison to mean anything.");
        }
    }

    public static void AssertNeverRises(IReadOnlyList<double> history) => Assert.Equal(history.OrderDescending(), history);
}
