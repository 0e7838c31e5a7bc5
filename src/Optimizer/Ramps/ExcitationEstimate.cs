using System.Numerics;
using System.Runtime.CompilerServices;
using Bridge.Numerics.Vectors;
using Bridge.Optimizer.Problems;
using Bridge.Physics.Bands;
using Bridge.Physics.Model;
using static Bridge.Optimizer.Ramps.CloudSystem;

namespace Bridge.Optimizer.Ramps;

/// <summary>
/// What the lowest-band model cannot see: the atoms that a changing S lifts into the first even band, to first order in its speed.
/// Their amplitude is ∫ m(S) S′ exp(−i ∫ₜᵀ gap) dt. Its square is the excited fraction, and its imaginary part ripples the phase.
/// </summary>
internal sealed class ExcitationEstimate(ScaledModel model, BandTable bands, double intervalLength) : IPenalty
{
    /// <summary>The gap depends on the density. These shares of the peak stand for equal thirds of the atoms.</summary>
    private static readonly double[] Densities = [0.55, 0.87, 0.98];

    [MethodImpl(Jit.Hot)]
    public double Evaluate(ReadOnlySpan<double> values, Span<double> gradient)
    {
        int intervals = (values.Length / ControlCount) - 1;
        var parts = new Part[intervals];
        double cost = 0;
        foreach (double density in Densities)
        {
            double interactionEr = density * model.PeakInteraction / model.Recoil, phase = 0;
            Complex amplitude = 0;
            for (int i = intervals - 1; i >= 0; i--)
            {
                double from = values[(i * ControlCount) + Lattice] * model.DepthEr,
                    to = values[((i + 1) * ControlCount) + Lattice] * model.DepthEr;
                double depthEr = (from + to) / 2, perEr = model.Recoil * intervalLength;
                double turn = perEr * (bands.GapEr.Interpolate(depthEr) + (interactionEr * bands.GapShift.Interpolate(depthEr)));
                double turnSlope = perEr * (bands.GapEr.Differentiate(depthEr) + (interactionEr * bands.GapShift.Differentiate(depthEr)));
                var phasor = Complex.FromPolarCoordinates(1, -phase - (turn / 2));

                // S′ is constant across the interval, so the phasor averages to its middle value times a sinc.
                var (sin, cos) = Math.SinCos(turn / 2);
                double sinc = 2 * sin / turn, perErSlope = bands.ExcitationPerEr.Differentiate(depthEr),
                    excitation = bands.ExcitationPerEr.Interpolate(depthEr);
                parts[i] = new Part(phasor * (excitation * sinc),
                    phasor * ((perErSlope * sinc) + (excitation * (cos - sinc) / turn * turnSlope)), to - from, turnSlope);
                amplitude += parts[i].PerEr * parts[i].RiseEr;
                phase += turn;
            }

            cost += (Amplitudes.Norm(amplitude) + (amplitude.Imaginary * amplitude.Imaginary)) / Densities.Length;
            AddGradient(parts, new Complex(2 * amplitude.Real, -4 * amplitude.Imaginary) * model.DepthEr / Densities.Length, gradient);
        }

        return cost;
    }

    /// <summary>The cost changes by Re(weight × the amplitude's change per recoil energy).</summary>
    [MethodImpl(Jit.Hot)]
    private static void AddGradient(Part[] parts, Complex weight, Span<double> gradient)
    {
        Complex earlier = 0;
        for (int i = 0; i < parts.Length; i++)
        {
            var (perEr, perErSlope, riseEr, turnSlope) = parts[i];
            double byRise = (weight * perEr).Real;
            double byDepth = (weight * ((perErSlope * riseEr) - (new Complex(0, turnSlope) * (earlier + (perEr * riseEr / 2))))).Real;
            gradient[(i * ControlCount) + Lattice] += (byDepth / 2) - byRise;
            gradient[((i + 1) * ControlCount) + Lattice] += (byDepth / 2) + byRise;
            earlier += perEr * riseEr;
        }
    }

    private readonly record struct Part(Complex PerEr, Complex PerErSlope, double RiseEr, double TurnSlope);
}
