using CsCheck;

namespace Bridge.Testing;

/// <summary>
/// Checks a property on the same cases in every run. CsCheck's own seed fixes only the first case, and draws the rest afresh.
/// </summary>
internal static class Seeded
{
    public static void CheckSeeded<T>(this Gen<T> cases, Action<T> property, int iter = 100)
    {
        var random = new PCG(stream: 1, seed: 20_020_621);
        for (int index = 0; index < iter; index++)
        {
            var each = cases.Generate(random, null, out _);
            try
            {
                property(each);
            }
            catch (Exception failure)
            {
                throw new CsCheckException($"Case {index} fails: {Check.Print(each)}", failure);
            }
        }
    }

    public static void CheckSeeded<T1, T2>(this Gen<(T1, T2)> cases, Action<T1, T2> property, int iter = 100) =>
        cases.CheckSeeded(each => property(each.Item1, each.Item2), iter);

    public static void CheckSeeded<T1, T2, T3>(this Gen<(T1, T2, T3)> cases, Action<T1, T2, T3> property, int iter = 100) =>
        cases.CheckSeeded(each => property(each.Item1, each.Item2, each.Item3), iter);

    public static void CheckSeeded<T1, T2, T3, T4>(this Gen<(T1, T2, T3, T4)> cases, Action<T1, T2, T3, T4> property, int iter = 100) =>
        cases.CheckSeeded(each => property(each.Item1, each.Item2, each.Item3, each.Item4), iter);
}
