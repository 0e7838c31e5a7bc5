using System.Numerics;
using Bridge.Physics.Propagation;

namespace Bridge.Physics.Tests;

/// <summary>One whole block on a state that the test holds.</summary>
internal static class Blocks
{
    public static void Move(this CloudPropagator propagator, Complex[] state)
    {
        propagator.Load(state);
        propagator.Advance();
        propagator.Store(state);
    }

    public static void MoveBack(this CloudPropagator propagator, Complex[] state, Complex[] costate)
    {
        propagator.Load(state, costate);
        propagator.Retreat();
        propagator.Store(state, costate);
    }
}
