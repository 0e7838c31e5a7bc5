using Bridge.Numerics.Fitting;
using Bridge.Waveforms.Tables;

namespace Bridge.Lab.Calibration;

/// <summary>Takes points out of a fit, and keeps account of each.</summary>
internal sealed class LeftOutRows(NumberTable table)
{
    // Instruments write 9.9e37 or the like for an overload, and nothing that is calibrated here comes near that.
    private const double LargestReading = 1e20;

    private readonly List<(Flaw Flaw, int Row)> _rows = [];

    /// <summary>Whether a reading was wrong, and not just absent.</summary>
    public bool AnySpoilt => _rows.Exists(row => row.Flaw != Flaw.Missing);

    /// <summary>Sentences to end a refusal with, each after a space.</summary>
    public string Account => string.Concat(ToList().Select(lines => $" {lines.Note}"));

    public int[] Rows(Flaw flaw) => [.. _rows.Where(row => row.Flaw == flaw).Select(row => row.Row)];

    public LeftOutRows Copy()
    {
        var copy = new LeftOutRows(table);
        copy._rows.AddRange(_rows);
        return copy;
    }

    /// <summary>Those of the wanted rows in which both values are readings.</summary>
    public Points Readings(double[] x, double[] y, Func<int, bool> isWanted)
    {
        var points = new Points(x, y, [.. Enumerable.Range(0, table.RowCount)]).Where(isWanted);
        points = Keep(points, [.. points.X.Zip(points.Y, (one, other) => !double.IsNaN(one) && !double.IsNaN(other))], Flaw.Missing);
        bool[] inRange = [.. points.X.Zip(points.Y, (one, other) => Math.Max(Math.Abs(one), Math.Abs(other)) < LargestReading)];
        return Keep(points, inRange, Flaw.Overload);
    }

    public Points Keep(Points points, bool[] kept, Flaw flaw)
    {
        _rows.AddRange(points.Rows.Where((_, index) => !kept[index]).Select(row => (flaw, row)));
        return points.Where(kept);
    }

    public LeftOut[] ToList() =>
    [
        .. _rows.GroupBy(row => row.Flaw, row => table.LineOf(row.Row))
            .Select(lines => new LeftOut(lines.Key, table.PlaceName, [.. lines.Order()])),
    ];
}
