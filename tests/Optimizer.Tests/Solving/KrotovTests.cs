using System.Numerics;
using Bridge.Examples;
using CsCheck;

namespace Bridge.Optimizer.Tests.Solving;

public sealed class KrotovTests
{
    private static readonly Complex[,] SigmaX = { { 0, 1 }, { 1, 0 } };
    private static readonly Complex[,] SigmaY = { { 0, new(0, -1) }, { new(0, 1), 0 } };

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public void The_published_two_level_run_is_reproduced_to_its_three_digits()
    {
        string[] published =
        [
            "9.51e-1", "9.24e-1", "8.83e-1", "8.23e-1", "7.37e-1", "6.26e-1", "4.96e-1", "3.62e-1", "2.44e-1", "1.53e-1",
            "9.20e-2", "5.35e-2", "3.06e-2", "1.73e-2", "9.78e-3", "5.52e-3", "3.11e-3", "1.76e-3", "9.91e-4",
        ];

        var result = Krotov.Solve(TwoLevels.Problem(), TwoLevels.Options, Token);

        Assert.Equal(published, result.History.Select(cost => cost.ToString("0.00e0", System.Globalization.CultureInfo.InvariantCulture)));
        Assert.Equal(StopReason.IterationLimit, result.StopReason);
    }

    [Fact]
    public void A_phase_on_the_target_leaves_the_history_alone()
    {
        IReadOnlyList<double> History(double phase) =>
            Krotov.Solve(TwoLevels.Problem(targetPhase: phase), new() { MaxIterations = 4 }, Token).History;

        Assert.Equal(History(0), History(0.7), (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Fact]
    public void A_step_a_hundred_times_too_large_is_backed_off()
    {
        var problem = Qubits([1], lambda: 1e-3);

        var rash = Krotov.Solve(problem, new() { Adapt = false, MaxIterations = 8 }, Token);
        var careful = Krotov.Solve(
            problem, new() { TargetCost = 1e-4 }, Token);

        Assert.NotEqual(rash.History.OrderDescending(), rash.History);
        Gradients.AssertNeverRises(careful.History);
        Assert.Equal(StopReason.TargetReached, careful.StopReason);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Five_iterations_and_five_more_are_ten(bool polish)
    {
        var problem = Qubits([0.2, 1, 3], bound: 0.3, lambda: 0.5);
        KrotovResult Solve(int iterations, KrotovResult? from = null) =>
            Krotov.Solve(problem, new() { MaxIterations = iterations, Polish = polish, ResumeFrom = from }, Token);

        var unbroken = Solve(10);
        var resumed = Solve(10, Solve(8, Solve(5)));

        Assert.Equal(11, unbroken.History.Count);
        Assert.Equal(polish, unbroken.State.PolishStart < 8);
        Assert.Equal(unbroken.History, resumed.History);
        Assert.Equal(unbroken.ValuesOf(1), resumed.ValuesOf(1));
    }

    [Fact]
    public void Every_iterate_keeps_its_bounds_and_its_fixed_ends() =>
        Gen.Select(Gen.Double[0.11, 0.2], Gen.Bool, Gen.Enum<Interpolation>()).CheckSeeded(
            (bound, polish, interpolation) =>
            {
                double[] reached = [0, 0];
                void Check(KrotovResult result)
                {
                    for (int control = 0; control < 2; control++)
                    {
                        double[] values = result.ValuesOf(control);
                        Assert.Equal((0.1, 0.1), (values[0], values[^1]));
                        reached[control] = Math.Max(reached[control], values.Max(Math.Abs));
                    }
                }

                var result = Krotov.Solve(Qubits([1], bound, interpolation: interpolation, points: 10),
                    new() { Polish = polish, MaxIterations = 15, OnIteration = Check }, Token);

                Assert.Equal([bound, bound], reached);
                Gradients.AssertNeverRises(result.History);
            },
        iter: 12);

    [Theory]
    [InlineData(Interpolation.Steps)]
    [InlineData(Interpolation.Lines)]
    public void Two_controls_on_three_members_have_the_gradient_of_finite_differences(Interpolation interpolation) =>
        Gradients.AssertMatchFiniteDifferences(Qubits([0.5, 1, 1.7], interpolation: interpolation));

    [Fact]
    public void The_fluence_penalty_ends_at_the_analytic_optimum()
    {
        // With no splitting, J = cos²(uT) + λu²T/2 for a constant u, which is least where sin(2uT) = λu.
        const double Lambda = 0.8;
        const double Duration = 2;
        var problem = new ControlProblem(
            new LevelSystem([1, 0], new Complex[2, 2], SigmaX), new Projector([[0, 1]]), Duration, new Control(Enumerable.Repeat(0.2, 50))
            {
                Lambda = Lambda,
            });

        var result = Krotov.Solve(problem, new() { PenalizeFluence = true, SecondOrder = SecondOrder.None, Tolerance = 1e-12 }, Token);

        double field = MathNet.Numerics.FindRoots.OfFunction(u => Math.Sin(2 * u * Duration) - (Lambda * u), 0.3, 0.8);
        Assert.All(result.ValuesOf(0), value => Assert.Equal(field, value, 1e-4));
        Assert.Equal(Math.Pow(Math.Cos(field * Duration), 2) + (Lambda * field * field * Duration / 2), result.Cost, 1e-8);
        Gradients.AssertNeverRises(result.History);
    }

    [Fact]
    public void Zero_iterations_give_the_guess()
    {
        var problem = Qubits([1]);

        var result = Krotov.Solve(problem, new() { MaxIterations = 0 }, Token);

        Assert.Equal(problem.Controls[0].Guess, result.ValuesOf(0));
        Assert.Single(result.History);
    }

    [Fact]
    public void Cancelling_keeps_the_best_so_far()
    {
        using var stop = new CancellationTokenSource();
        void StopAtThree(KrotovResult result)
        {
            if (result.History.Count > 3)
            {
                stop.Cancel();
            }
        }

        var stopped = Krotov.Solve(Qubits([0.5, 2]), new() { OnIteration = StopAtThree }, stop.Token);

        Assert.Equal(StopReason.Cancelled, stopped.StopReason);
        Assert.Equal(Krotov.Solve(Qubits([0.5, 2]), new() { MaxIterations = 3 }, Token).ValuesOf(0), stopped.ValuesOf(0));
    }

    [Fact]
    public void A_system_and_objective_of_the_users_own_reach_the_analytic_pulse_area()
    {
        var result = Krotov.Solve(OwnSystem.Problem(), null, Token);

        Gradients.AssertMatchFiniteDifferences(OwnSystem.Problem());
        Assert.Equal(Math.PI / 6, result.ValuesOf(0).Average() * 2, 1e-6);
    }

    [Fact]
    public void A_malformed_problem_is_refused_with_its_cause()
    {
        var member = Qubits([1]).Ensemble[0];
        string Refusal(EnsembleMember[] members, params Control[] controls) =>
            Assert.Throws<ArgumentException>(() => Krotov.Solve(new ControlProblem(members, 1, controls), null, Token)).Message;

        Assert.Contains("no controls", Refusal([member]));
        Assert.Contains("within its bounds", Refusal([member], new Control([2]) { Max = 1 }, new Control([0])));
        Assert.Contains("finite", Refusal([member], new Control([double.NaN]), new Control([0])));
        Assert.Contains("must have 2 values", Refusal([member], new Control([0, 0]), new Control([0])));
        Assert.Contains("and the system 2", Refusal([member], new Control([0])));
        Assert.Contains("share a system", Refusal([member, member], new Control([0]), new Control([0])));
    }

    /// <summary>Inverts qubits of these splittings by one field along x and one along y, whose ends are fixed.</summary>
    private static ControlProblem Qubits(
        double[] splittings, double bound = double.PositiveInfinity, double lambda = 3, Interpolation interpolation = Interpolation.Steps,
            int points = 60)
    {
        Control Field() => new(Enumerable.Repeat(0.1, points))
        {
            Min = -bound,
            Max = bound,
            Lambda = lambda,
            UpdateShape = [0, .. Enumerable.Repeat(1.0, points - 2), 0],
        };
        var members = splittings.Select(splitting => new EnsembleMember(
            new LevelSystem([1, 0], new Complex[,] { { 0, 0 }, { 0, splitting } }, SigmaX, SigmaY), new Projector([[0, 1]])));
        return new ControlProblem(members, 5, Field(), Field()) { Interpolation = interpolation };
    }
}
