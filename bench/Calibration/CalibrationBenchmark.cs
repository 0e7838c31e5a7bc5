namespace Bridge.Bench.Calibration;

/// <summary>How close the coil's fit comes on simulated traces with 1% noise, and whether its uncertainties are honest.</summary>
internal static class CalibrationBenchmark
{
    private const int Traces = 200;

    public static Task RunAsync(string[] args)
    {
        Markdown.Header("Points", "Figure", "Fixed", "Rms error", "Worst error", "Within 5%", "Within 1σ (68%)", "Within 2σ (95%)");
        foreach (int points in args.Length > 0 ? args.Select(int.Parse) : [2500, 10_000, 100_000])
        {
            var step = new SimulatedStep(SimulatedStep.Example.Coil, points);
            var fits = Enumerable.Range(1, Traces).Select(seed => step.Calibrate(seed).Estimates).ToList();
            foreach (var (index, truth) in step.TrueFigures.Index())
            {
                var estimates = fits.Select(fit => fit[index]).Where(estimate => estimate.IsFixed).ToList();
                double[] errors = [.. estimates.Select(estimate => Math.Abs((estimate.Value / truth) - 1))];
                string Within(int sigmas) =>
                    $"{estimates.Average(estimate => Math.Abs(estimate.Value - truth) <= sigmas * estimate.Uncertainty ? 100 : 0):F0}%";
                Markdown.Row(
                    points, fits[0][index].Key, $"{estimates.Count} of {Traces}",
                    $"{100 * Math.Sqrt(errors.Average(error => error * error)):F2}%",
                    $"{100 * errors.Max():F2}%", errors.Count(error => error <= 0.05), Within(1), Within(2));
            }
        }

        return Task.CompletedTask;
    }
}
