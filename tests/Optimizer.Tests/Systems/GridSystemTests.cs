using System.Numerics;
using Bridge.Examples;
using CsCheck;

namespace Bridge.Optimizer.Tests.Systems;

public sealed class GridSystemTests
{
    [Theory]
    [InlineData(0, 31.371, 3.98100, 6.55268)]
    [InlineData(25, 250, 26.08386, 38.06923)]
    public void The_published_ground_states_are_found(double depth, double interaction, double energy, double chemicalPotential)
    {
        var equation = new GridEquation(512, 32)
        {
            Interaction = interaction,
            Potential = x => (x * x / 2) + (depth * Math.Pow(double.SinPi(x / 4), 2)),
        };

        var ground = equation.FindGroundState();

        Assert.Equal(energy, ground.Energy, 1e-4);
        Assert.Equal(chemicalPotential, ground.ChemicalPotential, 1e-4);
    }

    [Fact]
    public void A_bright_soliton_travels_without_changing_shape()
    {
        const double Speed = 1.5;
        const double Time = 4;
        var equation = new GridEquation(512, 60) { Interaction = -2 };
        Complex[] At(double t) => equation.Sample(
            x => Complex.FromPolarCoordinates(1 / Math.Cosh(x - (Speed * t)), (Speed * x) + ((1 - (Speed * Speed)) * t / 2)));
        var state = At(0);

        new GridSystem(equation, state, 8000).Advance(new ControlInterval(0, Time, [], []), state);

        Assert.InRange(state.Zip(At(Time), (a, b) => (a - b).Magnitude).Max(), 0, 1e-6);
    }

    [Fact]
    public void A_displaced_cloud_oscillates_at_the_trap_frequency()
    {
        const double Frequency = 1.3;
        const double Shift = 2;
        GridEquation Trap(double centre) => new(320, 30) { Interaction = 80, Potential = x => Math.Pow(Frequency * (x - centre), 2) / 2 };
        var state = Trap(Shift).FindGroundState().State;
        var system = new GridSystem(Trap(0), state, 1000);

        for (int second = 1; second <= 5; second++)
        {
            system.Advance(new ControlInterval(0, 1, [], []), state);
            Assert.Equal(Shift * Math.Cos(Frequency * second), state.Zip(
                Trap(0).Positions(), (value, x) => x * Math.Pow(value.Magnitude, 2)).Sum(), 1e-5);
        }
    }

    [Fact]
    public void Gradients_match_finite_differences() =>
        Gen.Select(Gen.Double[-3, 20], Gen.Int[1, 3], Gen.Enum<Interpolation>(), Gen.Int).CheckSeeded(
            (interaction, steps, interpolation, seed) =>
                Gradients.AssertMatchFiniteDifferences(Squeeze(interaction, steps, interpolation), seed),
            iter: 10);

    [Fact]
    public void First_order_with_a_fixed_step_is_monotonic_on_the_linear_equation()
    {
        var options = new KrotovOptions { SecondOrder = SecondOrder.None, Adapt = false, MaxIterations = 40 };

        var result = Krotov.Solve(Squeeze(0, 1, Interpolation.Steps), options, TestContext.Current.CancellationToken);

        Gradients.AssertNeverRises(result.History);
        Assert.InRange(result.Cost, 0, 0.05 * result.History[0]);
    }

    [Fact]
    public void The_force_that_moves_a_soliton_obeys_Newtons_law()
    {
        var result = Soliton.Move();

        double[] force = result.ValuesOf(0);
        double dt = Soliton.Duration / (force.Length - 1);
        double speed = 0;
        double distance = 0;
        for (int i = 1; i < force.Length; i++)
        {
            distance += (speed * dt) + (((2 * force[i - 1]) + force[i]) * dt * dt / 6);
            speed += (force[i - 1] + force[i]) * dt / 2;
        }

        Assert.Equal(StopReason.TargetReached, result.StopReason);
        Assert.Equal(Soliton.Distance, distance, 3e-3);
        Assert.Equal(0, speed, 3e-3);
    }

    private static ControlProblem Squeeze(double interaction, int steps, Interpolation interpolation)
    {
        var equation = new GridEquation(128, 20)
        {
            Interaction = interaction,
            Potential = x => x * x / 2,
            ControlPotentials = [x => x * x, x => x],
        };
        var system = new GridSystem(equation, equation.Sample(x => Math.Exp(-x * x / 2)), steps);
        Control Guess(double value) => new(Enumerable.Repeat(value, 120)) { Lambda = 2 };
        return new ControlProblem(system, new Projector(equation.Sample(x => Math.Exp(-(x - 1) * (x - 1)))), 3, Guess(0.1), Guess(0.05))
        {
            Interpolation = interpolation,
        };
    }
}
