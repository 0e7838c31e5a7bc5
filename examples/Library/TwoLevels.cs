using System.Numerics;
using Bridge.Optimizer;

namespace Bridge.Examples;

/// <summary>
/// Inverts a two-level atom, H = −σz/2 + ε(t) σx. The figures are those of the first example of the Python package krotov.
/// </summary>
internal static class TwoLevels
{
    private const double Duration = 5;
    private const double SwitchTime = 0.3;
    private const int Intervals = 499;

    /// <summary>The method at its plainest: first order, and a fixed λ.</summary>
    public static KrotovOptions Options { get; } = new() { SecondOrder = SecondOrder.None, Adapt = false, MaxIterations = 18 };

    public static ControlProblem Problem(double lambda = 10, double targetPhase = 0)
    {
        var atom = new LevelSystem([1, 0], new Complex[,] { { -0.5, 0 }, { 0, 0.5 } }, new Complex[,] { { 0, 1 }, { 1, 0 } });
        Complex[] excited = [0, Complex.FromPolarCoordinates(1, targetPhase)];
        double[] shape = [.. Enumerable.Range(0, Intervals).Select(FlatTop)];
        var field = new Control(shape.Select(value => 0.2 * value)) { Lambda = lambda, UpdateShape = shape };
        return new ControlProblem(atom, new Projector(excited), Duration, field);
    }

    /// <summary>1, with Blackman edges. The first and last interval take its value at the ends, which is 0.</summary>
    private static double FlatTop(int interval)
    {
        double fromEnd = (Math.Min(interval, Intervals - 1 - interval) + 0.5) * Duration / Intervals;
        double angle = Math.PI * fromEnd / SwitchTime;
        return interval is 0 or Intervals - 1
            ? 0
            : fromEnd >= SwitchTime ? 1 : 0.42 - (0.5 * Math.Cos(angle)) + (0.08 * Math.Cos(2 * angle));
    }
}
