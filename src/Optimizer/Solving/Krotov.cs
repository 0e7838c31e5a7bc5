using Bridge.Optimizer.Solving;

namespace Bridge.Optimizer;

/// <summary>Krotov's method, as Sklarz and Tannor (2002) give it for the linear and the nonlinear Schrödinger equation.</summary>
public static class Krotov
{
    /// <summary>Lowers a problem's cost until one of the options' conditions stops it.</summary>
    /// <param name="problem">What to solve.</param>
    /// <param name="options">How, and when to stop.</param>
    /// <param name="cancellation">Stops the search. The best controls so far are returned, and nothing is thrown.</param>
    /// <exception cref="ArgumentException">The problem is not well formed.</exception>
    public static KrotovResult Solve(ControlProblem problem, KrotovOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new KrotovOptions();
        return new Solver(problem, options, options.ResumeFrom?.State).Run(cancellation);
    }
}
