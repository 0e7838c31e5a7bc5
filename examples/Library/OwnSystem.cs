using System.Numerics;
using Bridge.Optimizer;

namespace Bridge.Examples;

/// <summary>A system and an objective of the user's own: a spin under H = u σx, which is to end with a chosen upper population.</summary>
internal static class OwnSystem
{
    public static ControlProblem Problem() =>
        new(new Spin(), new UpperPopulation(0.25), duration: 2, new Control(Enumerable.Repeat(0.1, 20)));

    private sealed class Spin : IControlledSystem
    {
        public Complex[] CreateInitialState() => [1, 0];

        public void Advance(ControlInterval interval, Span<Complex> state) => Rotate(state, interval.At(0, 0.5) * interval.Duration);

        public void Retreat(
            ControlInterval interval, Span<Complex> state, Span<Complex> costate, Span<double> gradientAtStart, Span<double> gradientAtEnd)
        {
            // ∂J/∂u is minus the drive integrated over the interval. Here the drive is constant, and both ends count alike.
            double half = -Drive(0, interval, costate, state) * interval.Duration / 2;
            gradientAtStart[0] += half;
            gradientAtEnd[0] += half;
            Rotate(state, -interval.At(0, 0.5) * interval.Duration);
            Rotate(costate, -interval.At(0, 0.5) * interval.Duration);
        }

        public double Drive(int control, ControlInterval interval, ReadOnlySpan<Complex> costate, ReadOnlySpan<Complex> state) =>
            2 * ((Complex.Conjugate(costate[0]) * state[1]) + (Complex.Conjugate(costate[1]) * state[0])).Imaginary;

        private static void Rotate(Span<Complex> spin, double angle)
        {
            Complex cos = Math.Cos(angle);
            Complex sin = new(0, -Math.Sin(angle));
            var first = spin[0];
            spin[0] = (cos * first) + (sin * spin[1]);
            spin[1] = (sin * first) + (cos * spin[1]);
        }
    }

    private sealed class UpperPopulation(double wanted) : IObjective
    {
        public double Evaluate(ReadOnlySpan<Complex> state, Span<Complex> costate)
        {
            double miss = Math.Pow(state[1].Magnitude, 2) - wanted;
            costate[1] -= 2 * miss * state[1];
            return miss * miss;
        }
    }
}
