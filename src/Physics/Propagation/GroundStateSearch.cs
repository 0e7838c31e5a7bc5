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
/// <remarks>
/// With L the kinetic plus potential energy, E = ⟨ψ|L|ψ⟩ + ½ Σ Uψ⁴. Its gradient on the sphere is twice the residual
/// <code>r = (L + Uψ² − μ)ψ,      μ = ⟨ψ|L|ψ⟩ + Σ Uψ⁴</code>
/// The direction d is −Pr plus Polak and Ribière's share of the last one, less its part along ψ. The preconditioner P is
/// W^(−1/2) (T + e)^(−1) W^(−1/2), where T is the axial kinetic energy, e the cloud's energy scale, and W the potential above its
/// floor plus e. Along the great circle ψ cos α + (d/|d|) sin α, Newton's step is
/// <code>α = −⟨r|d⟩ |d| / (⟨d|L|d⟩ + 3 Σ Uψ²d² − μ|d|²)</code>
/// </remarks>
/// <param name="axis">The grid of each row.</param>
/// <param name="transverseEnergies">The kinetic energy in each direction across the rows.</param>
/// <param name="kinetic">The coefficient of −∂² along the axis.</param>
/// <param name="potential">The potential at each point.</param>
/// <param name="interactions">The energy per squared amplitude on each row.</param>
internal sealed class GroundStateSearch(
    SpectralAxis axis, TransverseOperator[] transverseEnergies, double kinetic, double[] potential, double[] interactions)
{
    private const double Tolerance = 1e-9;
    private const int MaxIterations = 50_000;

    /// <summary>Keeps a step short while the energy is far from quadratic.</summary>
    private const double MaxAngleRad = 0.2;

    private readonly Field[] _work = Field.Rows(interactions.Length, axis.Count);
    private readonly Field _axialEnergy = axis.Response(p => kinetic * p * p);
    private readonly double[] _interaction = [.. interactions.SelectMany(value => Enumerable.Repeat(value, axis.Count))];
    private readonly Complex[] _gauge = [.. Enumerable.Range(0, axis.Count).Select(axis.GaugeAt)];
    private readonly double[] _scaled = new double[potential.Length];

    [MethodImpl(Jit.Hot)]
    public GroundState Descend(double[] psi, CancellationToken cancellation = default)
    {
        int count = psi.Length;
        double[] linear = new double[count];
        double[] residual = new double[count];
        double[] oldResidual = new double[count];
        double[] preconditioned = new double[count];
        double[] direction = new double[count];
        double[] linearDirection = new double[count];
        Combine(psi, 1 / Math.Sqrt(Dot(psi, psi)), psi, 0);
        ApplyLinear(psi, linear);
        double floor = potential.Min();
        double scale = Dot(psi, linear) - floor + Math.Abs(Quartic(psi, psi));
        double oldSlope = double.PositiveInfinity;
        var smoothing = axis.Response(p => 1 / (scale + (kinetic * p * p)));
        for (int iteration = 0; iteration < MaxIterations; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            double interaction = Quartic(psi, psi);
            double mu = Dot(psi, linear) + interaction;
            for (int i = 0; i < count; i++)
            {
                residual[i] = linear[i] + (((_interaction[i] * psi[i] * psi[i]) - mu) * psi[i]);
            }

            if (Math.Sqrt(Dot(residual, residual)) < Tolerance * scale)
            {
                return new GroundState([.. psi.Select((value, i) => value * _gauge[i % axis.Count])], mu, mu - (interaction / 2));
            }

            Precondition(residual, preconditioned, smoothing, floor - scale);
            double slope = Dot(preconditioned, residual);
            double polakRibiere = Math.Max((slope - Dot(preconditioned, oldResidual)) / oldSlope, 0);
            Combine(direction, polakRibiere, preconditioned, -1);
            Combine(direction, 1, psi, -Dot(psi, direction));

            ApplyLinear(direction, linearDirection);
            double length = Math.Sqrt(Dot(direction, direction));
            double curvature = Dot(direction, linearDirection) + (3 * Quartic(psi, direction)) - (mu * length * length);
            double angle = Math.Clamp(-Dot(residual, direction) * length / Math.Abs(curvature), -MaxAngleRad, MaxAngleRad);
            Combine(psi, Math.Cos(angle), direction, Math.Sin(angle) / length);
            Combine(linear, Math.Cos(angle), linearDirection, Math.Sin(angle) / length);

            oldSlope = slope;
            Array.Copy(residual, oldResidual, count);
        }

        throw new InputException(
            "No ground state was found. Check that the trap confines the cloud, and that an attractive cloud is far from collapse.");
    }

    /// <summary>Σ U a² b².</summary>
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

        AddFiltered(source, target, _axialEnergy);
        foreach (var transverseEnergy in transverseEnergies)
        {
            LoadWork(source);
            transverseEnergy(_work, isAdjoint: false, ..);
            AddWork(target);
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
        AddFiltered(_scaled, target, smoothing);
        for (int i = 0; i < residual.Length; i++)
        {
            target[i] /= Math.Sqrt(potential[i] - zero);
        }
    }

    /// <summary>Adds the source, with a function of the axial momentum applied to each row.</summary>
    private void AddFiltered(double[] source, double[] target, Field response)
    {
        LoadWork(source);
        foreach (var row in _work)
        {
            axis.Filter(row, response);
        }

        AddWork(target);
    }

    /// <summary>Puts a real state into the axis's gauge.</summary>
    [MethodImpl(Jit.Hot)]
    private void LoadWork(double[] source)
    {
        for (int row = 0; row < _work.Length; row++)
        {
            var re = _work[row].Re.Values;
            var im = _work[row].Im.Values;
            var values = source.AsSpan(row * re.Length, re.Length);
            for (int i = 0; i < values.Length; i++)
            {
                re[i] = values[i] * _gauge[i].Real;
                im[i] = values[i] * _gauge[i].Imaginary;
            }
        }
    }

    /// <summary>Takes the gauge off again, and adds the real state that is left.</summary>
    [MethodImpl(Jit.Hot)]
    private void AddWork(double[] target)
    {
        for (int row = 0; row < _work.Length; row++)
        {
            var re = _work[row].Re.Values;
            var im = _work[row].Im.Values;
            var sums = target.AsSpan(row * re.Length, re.Length);
            for (int i = 0; i < sums.Length; i++)
            {
                sums[i] += (re[i] * _gauge[i].Real) + (im[i] * _gauge[i].Imaginary);
            }
        }
    }
}
