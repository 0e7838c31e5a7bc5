using System.Numerics;
using System.Runtime.CompilerServices;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Bands;
using Bridge.Physics.Model;
using Bridge.Physics.Propagation;
using MathNet.Numerics.Interpolation;

namespace Bridge.Physics.Scaling;

/// <summary>
/// A cloud that keeps its shape, so that only its widths b_i σ_i and its height move. That takes microseconds, and is good for a
/// first ramp, for the size of a grid, and for estimates.
/// </summary>
/// <remarks>
/// The phase is Σ (p_i/b_i) x_i². With r the band's curvature along x and 1 across, P = Πb, and Ω² the beam's own confinement,
/// <code>
/// b_i′ = r_i p_i,      p_i′ = F_i = K_i(0) [(1 − κ_i) (g − c/P)/(b_i P) + κ_i r_i/b_i³] − (K_i + Ω_i²) b_i
/// </code>
/// Here c is the softening times the density at which it best fits a parabola. A step drifts, kicks and drifts.
/// A state holds b_i + i p_i/√K_i(0) for each direction, and then the <see cref="Frame"/>.
/// </remarks>
internal sealed class ScalingEquations
{
    private readonly ScaledModel _model;
    private readonly BandTable _bands;
    private readonly BandInteraction _interaction;
    private readonly CubicSpline _curvature;
    private readonly Fall? _fall;
    private readonly double[] _frequencies;
    private readonly double _densityEr;

    public ScalingEquations(ScaledModel model, BandTable bands, BandInteraction interaction)
    {
        _model = model;
        _bands = bands;
        _interaction = interaction;
        _fall = model.Falls ? new Fall(model, bands) : null;
        Shape = new CloudShape(model);
        _frequencies = Array.ConvertAll(Shape.Traps, trap => Math.Sqrt(trap.At(model.StartTrap)));

        // The slope of n² against n over the atoms, in units of the peak density.
        _densityEr = (model.HasRadialMotion ? 1.09 : 1.33) * model.PeakInteraction / model.Recoil;
        _curvature = CubicSpline.InterpolateNaturalSorted(
            bands.DepthsEr, Array.ConvertAll(
                bands.DepthsEr, depthEr => Dispersion.Curvature(depthEr) * (interaction.Hopping?.Interpolate(depthEr) ?? 1)));
    }

    public CloudShape Shape { get; }

    public int Directions => _frequencies.Length;

    /// <summary>A step that follows the fastest shape mode well, in a trap of up to this K/K0.</summary>
    public double MaxStep(double trap) => 0.05 / Math.Sqrt(Shape.Traps.Max(each => each.At(Math.Max(trap, _model.StartTrap))));

    public Complex[] AtRest() => [.. _frequencies.Select(_ => Complex.One), Complex.Zero];

    /// <summary>The momentum of the atoms at one rms width from the centre.</summary>
    public double MomentumAt(ReadOnlySpan<Complex> state, int direction) =>
        2 * state[direction].Imaginary * _frequencies[direction] * Shape.Widths[direction];

    [MethodImpl(Jit.Hot)]
    public void Advance(Span<Complex> state, double trap, double lattice, double time)
    {
        var frame = _fall?.FromAmplitude(state[^1]) ?? default;
        var light = LightAt(lattice, frame.Height + (frame.Speed * time / 2));
        Drift(state, light, time / 2);
        Kick(state, trap, light, time);
        Drift(state, light, time / 2);
        state[^1] = _fall?.ToAmplitude(_fall.Advance(frame, trap, lattice, time)) ?? 0;
    }

    /// <summary>Undoes <see cref="Advance"/>, takes the costate −∂J/∂ψ* along, and returns the derivatives by the controls.</summary>
    [MethodImpl(Jit.Hot)]
    public (double ByTrap, double ByLattice) Retreat(Span<Complex> state, Span<Complex> costate, double trap, double lattice, double time)
    {
        var frame = _fall?.FromAmplitude(state[^1]) ?? default;
        double height = frame.Height - (frame.Speed * time / 2);
        var light = LightAt(lattice, height);
        var slopes = LightAt(lattice, height, isSlope: true);
        double byDepth = slopes.Curvature * UndoDrift(state, costate, light, time / 2);
        var (byTrap, byDepthInKick) = UndoKick(state, costate, trap, light, slopes, time);
        byDepth += byDepthInKick + (slopes.Curvature * UndoDrift(state, costate, light, time / 2));

        double byLattice = byDepth * _model.DepthEr * (_fall?.BeamAt(height) ?? 1);
        if (_fall is null)
        {
            return (byTrap, byLattice);
        }

        var frameSlopes = _fall.FromCostate(costate[^1]);
        double byHeight = byLattice * lattice * -4 * height / (_model.Waist * _model.Waist);
        var throughFrame = _fall.Retreat(ref frame, ref frameSlopes, trap, lattice, time, byHeight);
        state[^1] = _fall.ToAmplitude(frame);
        costate[^1] = _fall.ToCostate(frameSlopes);
        return (byTrap + throughFrame.ByTrap, byLattice + throughFrame.ByLattice);
    }

    /// <summary>The variance of the phase over the atoms, or of the sites' mean phases. Its costate is added, if one is given.</summary>
    /// <remarks>
    /// With θ_i = p_i b_i σ_i², the variance is Σ C_ij θ_i θ_j. The mean of x_j² across a slice follows x² with the slope C_0j/C_00,
    /// so the sites' variance is (Σ C_0j θ_j)²/C_00.
    /// </remarks>
    public double Variance(ReadOnlySpan<Complex> state, bool ofSites, Span<Complex> costate = default)
    {
        double variance = 0;
        for (int i = 0; i < Directions; i++)
        {
            double halfSlope = 0;
            for (int j = 0; j < Directions; j++)
            {
                double covariance = ofSites ? Shape.Covariance(0, i) * Shape.Covariance(0, j) / Shape.Covariance(0, 0) : Shape.Covariance(i, j);
                halfSlope += covariance * PhaseScale(j) * state[j].Real * state[j].Imaginary;
            }

            variance += halfSlope * PhaseScale(i) * state[i].Real * state[i].Imaginary;
            if (!costate.IsEmpty)
            {
                costate[i] -= halfSlope * PhaseScale(i) * new Complex(state[i].Imaginary, state[i].Real);
            }
        }

        return variance;
    }

    private double PhaseScale(int i) => _frequencies[i] * Shape.Widths[i] * Shape.Widths[i];

    /// <summary>The band's figures at the cloud's centre, or their derivatives by the depth in recoil energies.</summary>
    [MethodImpl(Jit.Hot)]
    private Light LightAt(double lattice, double height, bool isSlope = false)
    {
        double depthEr = lattice * _model.DepthEr * (_fall?.BeamAt(height) ?? 1);
        double Of(CubicSpline figure) => isSlope ? figure.Differentiate(depthEr) : figure.Interpolate(depthEr);
        double confinement = 0;
        if (_model.HasBeam)
        {
            double perDepth = _bands.LowestEr.Differentiate(depthEr) - (_model.IsRed ? 1 : 0);
            double energyEr = isSlope ? perDepth + (depthEr * _bands.LowestEr.Differentiate2(depthEr)) : perDepth * depthEr;
            confinement = -2 * _model.Recoil * energyEr / (_model.Waist * _model.Waist);
        }

        return new Light(Of(_interaction.Gain), _densityEr * Of(_interaction.Softening), Of(_curvature), confinement);
    }

    private void Drift(Span<Complex> state, Light light, double time)
    {
        for (int i = 0; i < Directions; i++)
        {
            state[i] += time * light.CurvatureOf(i) * _frequencies[i] * state[i].Imaginary;
        }
    }

    /// <summary>Returns the derivative by the curvature.</summary>
    private double UndoDrift(Span<Complex> state, Span<Complex> costate, Light light, double time)
    {
        Drift(state, light, -time);
        for (int i = 0; i < Directions; i++)
        {
            costate[i] += new Complex(0, time * light.CurvatureOf(i) * _frequencies[i] * costate[i].Real);
        }

        return -2 * costate[0].Real * time * _frequencies[0] * state[0].Imaginary;
    }

    private void Kick(Span<Complex> state, double trap, Light light, double time)
    {
        double volume = Volume(state);
        for (int i = 0; i < Directions; i++)
        {
            double b = state[i].Real;
            double kappa = Shape.KineticShares[i];
            double outwards = ((1 - kappa) * light.PressureAt(volume) / b) + (kappa * light.CurvatureOf(i) / (b * b * b));
            double inwards = (Shape.Traps[i].At(trap) + light.ConfinementOf(i)) * b / _frequencies[i];
            state[i] += new Complex(0, time * ((_frequencies[i] * outwards) - inwards));
        }
    }

    private (double ByTrap, double ByDepth) UndoKick(Span<Complex> state, Span<Complex> costate, double trap, Light light, Light slopes, double time)
    {
        Kick(state, trap, light, -time);
        double volume = Volume(state);
        double byPressure = 0;
        double byTrap = 0;
        double byDepth = 0;
        for (int i = 0; i < Directions; i++)
        {
            // The derivatives by the outward and the inward term of the kick.
            double byOutwards = -2 * costate[i].Imaginary * time * _frequencies[i];
            double byStiffness = 2 * costate[i].Imaginary * time / _frequencies[i];
            double b = state[i].Real;
            double kappa = Shape.KineticShares[i];
            double outwardSlope = (-(1 - kappa) * light.PressureAt(volume) / (b * b)) - (3 * kappa * light.CurvatureOf(i) / Math.Pow(b, 4));
            costate[i] -= ((byOutwards * outwardSlope) + (byStiffness * (Shape.Traps[i].At(trap) + light.ConfinementOf(i)))) / 2;
            byPressure += byOutwards * (1 - kappa) / b;
            byTrap += byStiffness * b * Shape.Traps[i].Following;
            byDepth += i == 0 ? byOutwards * kappa * slopes.Curvature / (b * b * b) : byStiffness * b * slopes.Confinement;
        }

        double byLogVolume = byPressure * ((2 * light.Softening / volume) - light.Gain) / volume;
        for (int i = 0; i < Directions; i++)
        {
            costate[i] -= byLogVolume / state[i].Real / 2;
        }

        return (byTrap, byDepth + (byPressure * slopes.PressureAt(volume)));
    }

    private double Volume(ReadOnlySpan<Complex> state) => Directions == 1 ? state[0].Real : state[0].Real * state[1].Real * state[2].Real;

    /// <summary>g, c, r and Ω².</summary>
    private readonly record struct Light(double Gain, double Softening, double Curvature, double Confinement)
    {
        public double PressureAt(double volume) => (Gain - (Softening / volume)) / volume;

        public double CurvatureOf(int direction) => direction == 0 ? Curvature : 1;

        public double ConfinementOf(int direction) => direction == 0 ? 0 : Confinement;
    }
}
