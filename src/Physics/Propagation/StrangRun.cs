using System.Numerics;
using System.Runtime.CompilerServices;
using Bridge.Numerics.Transforms;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Model;

namespace Bridge.Physics.Propagation;

/// <summary>
/// The paper's own method, for comparison with other programs: plain Strang steps, with the controls taken at their midpoints.
/// </summary>
internal sealed class StrangRun
{
    private readonly ScaledModel _model;
    private readonly SpectralAxis _axis;
    private readonly double _stepLength;
    private readonly Column _trap;
    private readonly Column _lattice;
    private readonly Field _drift;
    private readonly Field _halfDrift;

    public StrangRun(ScaledModel model, SpectralAxis axis, double stepLength)
    {
        _model = model;
        _axis = axis;
        _stepLength = stepLength;
        var potential = Potential.Of(model);
        _trap = potential.ShapeOf(RampControl.Trap, axis);
        _lattice = potential.ShapeOf(RampControl.Lattice, axis);
        _drift = axis.Response(p => Complex.FromPolarCoordinates(1, -p * p / 4 * stepLength));
        _halfDrift = axis.Response(p => Complex.FromPolarCoordinates(1, -p * p / 8 * stepLength));
    }

    [MethodImpl(Jit.Hot)]
    public void Advance(in Field state, int steps, Func<int, (double Trap, double Lattice)> controls)
    {
        _axis.Filter(state, _halfDrift);
        for (int step = 0; step < steps; step++)
        {
            var (trap, lattice) = controls(step);
            var kick = new Kick(_stepLength * trap, _stepLength * lattice, Density: _stepLength * _model.Interaction / _axis.Spacing);
            _axis.Kernels.Apply(state, kick, _trap, _lattice);
            _axis.Filter(state, step + 1 < steps ? _drift : _halfDrift);
        }
    }
}
