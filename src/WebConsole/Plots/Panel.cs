namespace Bridge.WebConsole.Plots;

/// <summary>One plot. Its texts go to a library that reads markup in them, so none may come from a user.</summary>
internal sealed record Panel(string Id, string Title, string YLabel, Curve[] Curves)
{
    /// <summary>False for a plot over momentum, which does not follow the zoom in time.</summary>
    public bool OverTime { get; init; } = true;

    /// <summary>Where the ramp ends, and its hold begins.</summary>
    public double? RampEndUs { get; init; }

    public double[] Limits { get; init; } = [];

    /// <summary>Start and end of each stretch in which a limit is broken.</summary>
    public double[][] Violations { get; init; } = [];

    public Panel Thinned(double? fromUs, double? toUs) =>
        this with { Curves = [.. Curves.Select(curve => OverTime ? curve.Thinned(fromUs, toUs) : curve.Thinned(null, null))] };
}

/// <summary>Points with rising x: joined by straight lines, or each held until the next.</summary>
internal sealed record Curve(string Name, double[] X, double[] Y, bool Steps = false)
{
    private const int Columns = 1000;

    // JSON has no infinity, and the plot could not scale to it.
    private const double Largest = 1e100;

    /// <summary>What a screen can show of a range: the lowest and the highest point in each column, so that no spike is lost.</summary>
    public Curve Thinned(double? from, double? to)
    {
        if (X.Length == 0)
        {
            return this;
        }

        // One point beyond each edge carries the line out of the picture.
        int first = Math.Max(0, IndexOf(from ?? X[0]) - 1);
        int last = Math.Clamp(IndexOf(to ?? X[^1]), first, X.Length - 1);
        var kept = new SortedSet<int> { first, last };
        double left = Math.Max(from ?? X[0], X[0]);
        double width = (Math.Min(to ?? X[^1], X[^1]) - left) / Columns;
        for (int index = first + 1, column = 1; index < last; column++)
        {
            var (low, high) = (index, index);
            double edge = column < Columns ? left + (column * width) : double.PositiveInfinity;
            if (X[index] >= edge)
            {
                continue;
            }

            // A column's first and last points keep the level right across the gaps between columns.
            kept.Add(index);
            for (; index < last && X[index] < edge; index++)
            {
                (low, high) = (Y[index] < Y[low] ? index : low, Y[index] > Y[high] ? index : high);
            }

            kept.UnionWith([low, high, index - 1]);
        }

        return this with { X = [.. kept.Select(index => X[index])], Y = [.. kept.Select(index => Math.Clamp(Y[index], -Largest, Largest))] };
    }

    private int IndexOf(double x) => Array.BinarySearch(X, x) is var index && index >= 0 ? index : ~index;
}
