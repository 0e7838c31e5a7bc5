using Bridge.Apparatus.Coil;
using Bridge.Lab.Common;
using Bridge.Numerics.Fitting;
using Bridge.Waveforms;
using Bridge.Waveforms.Tables;
using MathNet.Numerics.Statistics;

namespace Bridge.Lab.Calibration;

/// <summary>The trap's frequency at the reference current, from pairs of steady current and frequency.</summary>
internal static class TrapCalibration
{
    private const int FewestPairs = 3;
    private const int FewestToOutvote = 5;

    public static Findings Run(string path, CoilActuator coil, TableOptions? options) => Run(TableReader.Read(path, options), coil);

    public static Findings Run(NumberTable table, CoilActuator coil)
    {
        var leftOut = new LeftOutRows(table);
        List<string> notes = [];
        var read = TrapTable.Read(table, leftOut, notes);
        var points = leftOut.Keep(read.Points, Unclipped(read.Points), Flaw.Clipped);
        Points RequireEnough(Points kept) => kept.Count >= FewestPairs
            ? kept
            : throw table.Error(
                $"it has {kept.Count} pair(s), which give no uncertainty. Measure at least {FewestPairs}.{leftOut.Account}");

        var screened = Screen(RequireEnough(points), read.ErrorsHz, coil.ReferenceAmps);
        points = RequireEnough(leftOut.Keep(points, screened.Kept, Flaw.Outlier));
        var law = screened.Fit;
        var (power, powerUncertainty) = law.FreePower();
        double deviation = Math.Abs(power - 0.5);
        string otherPower = $"the frequency goes as the current to the power {Readable.Number(power)}, and the gateway assumes 0.5. "
            + "Look for a second source of confinement, or an offset in the current.";
        var trapHz = new Estimate("trap_hz", coil.TrapHz, law.ReferenceHz, law.UncertaintyHz)
            .Unless(screened.LeavesOutTooMany, $"{screened.LeftOut} pairs are far from the curve, too many to be accidents.")
            .Unless(deviation > Math.Max(4 * powerUncertainty, 0.02), otherPower)
            .Unless(law.ExceedsStatedErrors, "the pairs miss the curve by far more than their errors. Check both.")
            .UnlessVague(Precision.For(leftOut.AnySpoilt || law.LargestMiss > 0.05), "Measure more pairs.");
        if (trapHz.IsFixed && deviation > Math.Max(4 * powerUncertainty, 0.005))
        {
            notes.Add($"The law holds only nearly: {otherPower}");
        }

        return new Findings("coil", new FittedData("Current (A)", "Trap frequency (Hz)", points.X, points.Y, law.At), [trapHz])
        {
            Columns = read.Columns,
            LeftOut = leftOut.ToList(),
            Notes = notes,
        };
    }

    // Each pair gives the figure by itself, so their median is a first curve that needs no fit.
    private static Screened<RootLaw> Screen(Points points, double[]? errorsHz, double referenceAmps)
    {
        double medianHz = points.X.Zip(points.Y, (amps, hertz) => hertz * Math.Sqrt(referenceAmps / amps)).Median();
        double[] ErrorsOf(Points some) => Array.ConvertAll(some.Rows, row => errorsHz?[row] ?? 1);
        double[] errors = ErrorsOf(points);
        double[] InErrors(Func<double, double> curve) => [.. points.ResidualsFrom(curve).Zip(errors, (miss, error) => miss / error)];
        double tolerance = Math.Max(0.01 * points.Y.Median() / errors.Median(), errorsHz is null ? 0 : 5);
        RootLaw Fit(bool[] kept) => new(points.Where(kept), errorsHz is null ? null : ErrorsOf(points.Where(kept)), referenceAmps);
        double[] rough = InErrors(amps => medianHz * Math.Sqrt(amps / referenceAmps));
        var screened = Outliers.Screen(rough, tolerance, tolerance, Fit, each => InErrors(each.Fit.At));
        if (!screened.Fit.ExceedsStatedErrors || points.Count < FewestToOutvote)
        {
            return screened;
        }

        // A few pairs say little of their own scatter. If all but one agree within their stated errors, that one is wrong.
        int worst = rough.Index().MaxBy(miss => Math.Abs(miss.Item)).Index;
        bool[] others = [.. rough.Select((_, index) => index != worst)];
        var law = Fit(others);
        bool agree = InErrors(law.At).Where((_, index) => others[index]).All(miss => Math.Abs(miss) < 3);
        return agree ? new Screened<RootLaw>(law, others) : screened;
    }

    // The highest or lowest frequency is clipped if it repeats at currents so far apart that rounding cannot explain it.
    private static bool[] Unclipped(Points points)
    {
        double resolution = Medians.Resolution(points.Y);
        bool IsRail(double hertz)
        {
            var stuck = points.Where(index => points.Y[index] == hertz);
            double expectedChange = hertz * (Math.Sqrt(stuck.X[^1] / stuck.X[0]) - 1);
            return stuck.Count >= 3 && expectedChange > Math.Max(2 * resolution, 0.02 * hertz);
        }

        double[] rails = points.Count == 0 ? [] : Array.FindAll([points.Y.Min(), points.Y.Max()], IsRail);
        return Array.ConvertAll(points.Y, hertz => !rails.Contains(hertz));
    }
}
