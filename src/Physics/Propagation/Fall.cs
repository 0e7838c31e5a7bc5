using System.Numerics;
using Bridge.Physics.Bands;
using Bridge.Physics.Model;

namespace Bridge.Physics.Propagation;

/// <summary>The height above its start, and the upward speed, of the frame that a grid lives in. Also holds a cost's derivatives by them.</summary>
internal readonly record struct Frame(double Height, double Speed);

/// <summary>The upward slope G of the light's potential, and its derivatives.</summary>
internal readonly record struct LightSlope(double Value, double ByLattice, double ByHeight);

/// <summary>The vertical motion of one atom of the lowest band, which starts at rest in the beam's centre. A cloud's grid moves with it.</summary>
/// <remarks>
/// At the height Z the depth is V_c = S V exp(−2Z²/w²), and the light gives the atom the energy E(V_c) − red·V_c, where E is the
/// band's bottom. With G that energy's slope, a gravity, and the trap's centre a/K_z(0) above the start,
/// <code>Z″ = −K_z (Z − a/K_z(0)) − a − G/2,      G = (E′ − red) V_c × (−4Z/w²)</code>
/// A step of length h drifts for h/2, kicks, and drifts again. The factor 1 − K_z h²/12 on the kick undoes its error in frequency.
/// </remarks>
internal sealed class Fall(ScaledModel model, BandTable? bands)
{
    private readonly Stiffness _trap = model.Vertical;
    private readonly double _sag = model.Gravity / model.Vertical.At(model.StartTrap);
    private readonly double _frequency = Math.Sqrt(model.Vertical.At(1));

    /// <summary>A frame as one more amplitude of a state, with both parts in units of length.</summary>
    public Complex ToAmplitude(Frame frame) => new(frame.Height, frame.Speed / _frequency);

    public Frame FromAmplitude(Complex amplitude) => new(amplitude.Real, amplitude.Imaginary * _frequency);

    /// <summary>Derivatives by a frame as that amplitude's costate, −∂J/∂ψ*.</summary>
    public Complex ToCostate(Frame slopes) => new(-slopes.Height / 2, -slopes.Speed * _frequency / 2);

    public Frame FromCostate(Complex costate) => new(-2 * costate.Real, -2 * costate.Imaginary / _frequency);

    /// <summary>B on the beam's vertical axis.</summary>
    public double BeamAt(double height) => Math.Exp(-2 * height * height / (model.Waist * model.Waist));

    public LightSlope LightAt(double lattice, double height)
    {
        if (bands is null || !model.HasBeam)
        {
            return default;
        }

        double depthPerLattice = model.Depth * BeamAt(height);
        double depthEr = lattice * depthPerLattice / model.Recoil;
        double perDepth = bands.LowestEr.Differentiate(depthEr) - (model.IsRed ? 1 : 0);

        // The logarithmic slope of the depth with height, and the derivative of (E′ − red) V_c by V_c.
        double tilt = -4 / (model.Waist * model.Waist);
        double growth = perDepth + (depthEr * bands.LowestEr.Differentiate2(depthEr));
        return new LightSlope(
            perDepth * lattice * depthPerLattice * tilt * height,
            growth * depthPerLattice * tilt * height,
            lattice * depthPerLattice * tilt * (perDepth + (growth * tilt * height * height)));
    }

    public Frame Advance(Frame frame, double trap, double lattice, double time)
    {
        double middle = frame.Height + (frame.Speed * time / 2);
        double speed = frame.Speed + (KickTime(trap, time) * Acceleration(trap, middle, LightAt(lattice, middle)));
        return new Frame(middle + (speed * time / 2), speed);
    }

    /// <summary>Undoes <see cref="Advance"/>, and takes a cost's derivatives along.</summary>
    /// <param name="frame">At the step's end, and then at its start.</param>
    /// <param name="slopes">The derivatives by that frame.</param>
    /// <param name="trap">K/K0.</param>
    /// <param name="lattice">S.</param>
    /// <param name="time">The step's length.</param>
    /// <param name="byMiddle">The derivative by the height in the middle of the step, through whatever else depends on it.</param>
    /// <returns>The derivatives by the controls.</returns>
    public (double ByTrap, double ByLattice) Retreat(ref Frame frame, ref Frame slopes, double trap, double lattice, double time, double byMiddle = 0)
    {
        double middle = frame.Height - (frame.Speed * time / 2);
        var light = LightAt(lattice, middle);
        double acceleration = Acceleration(trap, middle, light);
        double kickTime = KickTime(trap, time);
        double speed = frame.Speed - (kickTime * acceleration);
        frame = new Frame(middle - (speed * time / 2), speed);

        double bySpeed = slopes.Speed + (slopes.Height * time / 2);
        byMiddle += slopes.Height - (bySpeed * kickTime * StiffnessAt(trap, light));
        slopes = new Frame(byMiddle, bySpeed + (byMiddle * time / 2));
        double byStiffness = -bySpeed * ((kickTime * (middle - _sag)) + (acceleration * time * time * time / 12));
        return (byStiffness * _trap.Following, -bySpeed * kickTime * light.ByLattice / 2);
    }

    /// <summary>The amplitude with which an atom swings on from a frame: √(offset² + (speed/ω)²) about its resting place.</summary>
    public double Slosh(Frame frame, double trap, double lattice) => Slosh([(frame.Height, 1)], frame.Speed, trap, lattice);

    /// <summary>The same for the centre of a cloud, given the share of its atoms at each height.</summary>
    public double Slosh(ReadOnlySpan<(double Height, double Share)> layers, double speed, double trap, double lattice)
    {
        double acceleration = 0;
        double stiffness = 0;
        foreach (var (height, share) in layers)
        {
            var light = LightAt(lattice, height);
            acceleration += share * Acceleration(trap, height, light);
            stiffness += share * StiffnessAt(trap, light);
        }

        return stiffness > 0 ? double.Hypot(acceleration / stiffness, speed / Math.Sqrt(stiffness)) : double.PositiveInfinity;
    }

    /// <summary>Where an atom can rest, by Newton's method.</summary>
    public double RestingHeight(double trap, double lattice)
    {
        double height = 0;
        for (int step = 0; step < 8; step++)
        {
            var light = LightAt(lattice, height);
            height += Acceleration(trap, height, light) / Math.Max(StiffnessAt(trap, light), _trap.At(trap) / 2);
        }

        return height;
    }

    private double Acceleration(double trap, double height, LightSlope light) =>
        (-_trap.At(trap) * (height - _sag)) - model.Gravity - (light.Value / 2);

    private double StiffnessAt(double trap, LightSlope light) => _trap.At(trap) + (light.ByHeight / 2);

    private double KickTime(double trap, double time) => time * (1 - (_trap.At(trap) * time * time / 12));
}
