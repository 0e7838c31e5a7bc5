using Bridge.Simulator.Signals;
using static System.FormattableString;

namespace Bridge.Simulator.Response;

/// <summary>The light behind an AOM, which follows at once, or behind an intensity servo, which lags.</summary>
internal sealed class SimulatedLattice(LatticeHardware lattice) : IResponse
{
    private double _targetEr;

    public double Value { get; private set; }

    public (IncidentKind Kind, string Text)? Drive(double level)
    {
        _targetEr = lattice.DepthEr(level);
        Advance(0);
        return _targetEr > lattice.MaxDepthEr * (1 + 1e-6)
            ? (IncidentKind.LatticeDepth,
                Invariant($"the lattice was driven to {_targetEr:0.####} recoil energies, above {lattice.MaxDepthEr}"))
            : null;
    }

    public void Advance(double timeUs) =>
        Value = lattice.LagUs > 0 ? _targetEr + ((Value - _targetEr) * Math.Exp(-timeUs / lattice.LagUs)) : _targetEr;

    public IResponse Copy() => new SimulatedLattice(lattice) { Value = Value, _targetEr = _targetEr };
}
