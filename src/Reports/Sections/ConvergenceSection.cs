using Bridge.Lab.Clouds;
using Bridge.Lab.Common;
using Bridge.Physics;
using Bridge.Reports.Layout;
using Bridge.Reports.Plots;

namespace Bridge.Reports.Sections;

/// <summary>The part of a report that shows how far its figures can be trusted.</summary>
internal static class ConvergenceSection
{
    /// <summary>The cost of each iteration, if there were any, and how far refinement moves each figure.</summary>
    public static Report Convergence(
        this Report report, SimulationResult result, IReadOnlyList<double>? history = null, string? caption = null)
    {
        report.Section("Convergence");
        if (history is { Count: > 0 })
        {
            double[] iterations = new double[history.Count];
            double[] costs = [.. history];
            for (int i = 0; i < iterations.Length; i++)
            {
                iterations[i] = i;
            }

            report.Figures(new LinePlot("Cost on the full equation", "Iteration", "Cost") { LogY = true, Caption = caption }
                .Line("", iterations, costs).Points("", iterations, costs));
        }

        if (result.Convergence is not { } convergence)
        {
            return report;
        }

        Figures?[] changes = [result.Figures, convergence.ByGrid, convergence.ByBox, convergence.ByTimeStep, convergence.BySite];
        var columns = changes.OfType<Figures>().Select(FigureOutput.Named).ToArray();
        string[] headings = ["Figure", "Value", "Change with a finer grid", "With a larger box", "With half the time step", "Bound within sites"];
        var sizes = convergence.Resolution;
        string check = convergence.BySite is null
            ? ""
            : " The full equation ran once. The changes are those of the lowest band on the same rows."
                + " The bound is on the errors of the points per site and of the axial step, from one row of the full equation.";
        return report
            .Text($"{sizes.Points} points over {sizes.Sites} sites{sizes.Across.SizeInWords}, and {convergence.Steps} time steps.{check}")
            .Table(
                headings[..(columns.Length + 1)],
                Enumerable.Range(0, columns[0].Count).Select(string[] (row) =>
                    [columns[0][row].Key, .. columns.Select((column, i) => Readable.Number(column[row].Value, i == 0 ? 4 : 1))]));
    }
}
