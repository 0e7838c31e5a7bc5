using System.Runtime.CompilerServices;

namespace Bridge.Numerics.Vectors;

/// <summary>Instructions to the just-in-time compiler.</summary>
internal static class Jit
{
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Optimised on first call: a whole run can be over before tiered compilation would get to it.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
}
