using System.Numerics;
using System.Runtime.CompilerServices;
using Bridge.Numerics.Transforms;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Geometries;
using Bridge.Waveforms;
using static Bridge.Numerics.Vectors.Reals;

namespace Bridge.Physics.Propagation;

/// <summary>
/// Minimises the Gross-Pitaevskii energy over real, normalised states, by preconditioned conjugate gradients on the sphere.
/// </summary>
/// <param name="axis">The axial grid.</param>
/// <param name="rings">The radial grid.</param>
/// <param name="kinetic">The coefficient of −∂² along the axis.</param>
/// <param name="potential">The potential at each point.</param>
/// <param name="interactions">The energy per squared amplitude on each ring.</param>
internal sealed class GroundStateSearch(Axis axis, Rings rings, double kinetic, double[] potential, double[] interactions)
{
    private const double Tolerance = 1e-9;
    private const int MaxIterations = 50_000;

    private readonly Field[] _work = Field.Rows(rings.Count, axis.Count);
    private readonly Field _axialEnergy = axis.Response(p => kinetic * p * p);
    private readonly Field _radialEnergy = rings.Response(energy => energy);
    private readonly double[] _interaction = [.. interactions.SelectMany(value => Enumerable.Repeat(value, axis.Count))];
    private readonly Complex[] _gauge = [.. Enumerable.Range(0, axis.Count).Select(axis.GaugeAt)];
    private readonly double[] _scaled = new double[potential.Length];

    [MethodImpl(Jit.Hot)]
    public GroundState Descend(double[] psi)
    {
        int count = psi.Length;
        double[] linear = new double[count], residual = new double[count], oldResidual = new double[count];
        double[] descent = new double[count], direction = new double[count], linearDirection = new double[count];
        Combine(psi, 1 / Math.Sqrt(Dot(psi, psi)), psi, 0);
        ApplyLinear(psi, linear);
        double floor = potential.Min(), scale = Dot(psi, linear) - floor + Math.Abs(Quartic(psi, psi)), oldSlope = double.PositiveInfinity;
        var smoothing = axis.Response(p => 1 / (scale + (kinetic * p * p)));
        for (int iteration = 0; iteration < MaxIterations; iteration++)
        {
            double interaction = Quartic(psi, psi), mu = Dot(psi, linear) + interaction;
            for (int i = 0; i < count; i++)
            {
                residual[i] = linear[i] + (((_interaction[i] * psi[i] * psi[i]) - mu) * psi[i]);
            }

            if (Math.Sqrt(Dot(residual, residual)) < Tolerance * scale)
            {
                return new GroundState([.. psi.Select((value, i) => value * _gauge[i % axis.Count])], mu, mu - (interaction / 2));
            }

            Precondition(residual, descent, smoothing, floor - scale);
            double slope = Dot(descent, residual), memory = Math.Max((slope - Dot(descent, oldResidual)) / oldSlope, 0);
            Combine(direction, memory, descent, -1);
            Combine(direction, 1, psi, -Dot(psi, direction));
            (oldSlope, residual, oldResidual) = (slope, oldResidual, residual);

            // A Newton step along the great circle, kept short while the energy is far from quadratic.
            ApplyLinear(direction, linearDirection);
            double length = Math.Sqrt(Dot(direction, direction));
            double curvature = Dot(direction, linearDirection) + (3 * Quartic(psi, direction)) - (mu * length * length);
            double angle = Math.Clamp(-Dot(oldResidual, direction) * length / Math.Abs(curvature), -0.2, 0.2);
            Combine(psi, Math.Cos(angle), direction, Math.Sin(angle) / length);
            Combine(linear, Math.Cos(angle), linearDirection, Math.Sin(angle) / length);
        }

        throw new InputException(
            "No ground state was found. Check that the trap confines the cloud, and that an attractive cloud is far from collapse.");
    }

    [MethodImpl(Jit.Hot)]
    private double Quartic(double[] a, double[] b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += _interaction[i] * a[i] * a[i] * b[i] * b[i];
        }

        return sum;
    }

    /// <summary>Kinetic plus potential energy, applied to a state.</summary>
    [MethodImpl(Jit.Hot)]
    private void ApplyLinear(double[] source, double[] target)
    {
        for (int i = 0; i < source.Length; i++)
        {
            target[i] = potential[i] * source[i];
        }

        AddTransformed(source, target, _axialEnergy);
        if (rings.Count > 1)
        {
            AddTransformed(source, target, null);
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Precondition(double[] residual, double[] target, Field smoothing, double zero)
    {
        for (int i = 0; i < residual.Length; i++)
        {
            _scaled[i] = residual[i] / Math.Sqrt(potential[i] - zero);
        }

        Array.Clear(target);
        AddTransformed(_scaled, target, smoothing);
        for (int i = 0; i < residual.Length; i++)
        {
            target[i] /= Math.Sqrt(potential[i] - zero);
        }
    }

    /// <summary>Adds the source, filtered along the axis by a response, or else times the radial kinetic energy.</summary>
    [MethodImpl(Jit.Hot)]
    private void AddTransformed(double[] source, double[] target, Field? axialResponse)
    {
        for (int ring = 0; ring < rings.Count; ring++)
        {
            Span<double> re = _work[ring].Re.Values, im = _work[ring].Im.Values;
            for (int i = 0, at = ring * re.Length; i < re.Length; i++, at++)
            {
                (re[i], im[i]) = (source[at] * _gauge[i].Real, source[at] * _gauge[i].Imaginary);
            }

            if (axialResponse is { } response)
            {
                axis.Filter(_work[ring], response);
            }
        }

        if (axialResponse is null)
        {
            axis.Kernels.Mix(_work[0], rings.Count, _radialEnergy);
        }

        for (int ring = 0; ring < rings.Count; ring++)
        {
            Span<double> re = _work[ring].Re.Values, im = _work[ring].Im.Values;
            for (int i = 0, at = ring * re.Length; i < re.Length; i++, at++)
            {
                target[at] += (re[i] * _gauge[i].Real) + (im[i] * _gauge[i].Imaginary);
            }
        }
    }
}
