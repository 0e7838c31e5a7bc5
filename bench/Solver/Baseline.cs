using System.Globalization;
using Bridge.Physics;
using Bridge.Physics.Propagation;

namespace Bridge.Bench.Solver;

/// <summary>Builds and runs baseline.c.</summary>
internal sealed class Baseline : IDisposable
{
    private readonly TempFolder _build = new();

    public Baseline() => ChildProcess.Run(
        "gcc", "-O3", "-march=native", "-mprefer-vector-width=512", "-ffast-math",
        Path.Combine(Repository.Root, "bench", "Solver", "baseline.c"),
        "-o", _build.PathOf("baseline"), "-lfftw3", "-lmvec", "-lm").Succeeded();

    /// <summary>The plain ramp, or with a gain and a goal, Krotov's method from it.</summary>
    public (double Seconds, double Spread, int Iterations) Run(Experiment experiment, int points, int steps, params double[] gainAndGoal)
    {
        var model = experiment.Model;
        double[] numbers =
        [
            model.Trap, model.Interaction, model.Depth, model.Wavenumber, Resolution.Choose(model, 1, "").Sites * model.SiteSpacing,
            experiment.DurationUs / experiment.TimeUnitUs, experiment.RiseUs / experiment.TimeUnitUs, points, steps, .. gainAndGoal,
        ];
        string printed = ChildProcess.Run(_build.PathOf("baseline"), [.. numbers.Select(number => $"{number}")]).Succeeded().Output;
        double[] results = [.. printed.Split(' ').Select(word => double.Parse(word, CultureInfo.InvariantCulture))];
        return (results[0], results[1], (int)results[2]);
    }

    public void Dispose() => _build.Dispose();
}
