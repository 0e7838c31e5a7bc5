namespace Bridge.Lab.Calibration;

/// <summary>Why a row has no part in a fit.</summary>
internal enum Flaw
{
    Missing,
    Overload,
    Clipped,
    Outlier,
}

/// <summary>The rows that were left out for one reason.</summary>
/// <param name="Flaw">The reason.</param>
/// <param name="PlaceName">What the file calls a row: a line, a row, a column or an index.</param>
/// <param name="Lines">Their numbers in the file, rising.</param>
internal sealed record LeftOut(Flaw Flaw, string PlaceName, IReadOnlyList<int> Lines)
{
    private const int MostNamed = 30;

    /// <summary>A sentence that names the rows.</summary>
    public string Note
    {
        get
        {
            // Along a run of lines, the number less the position stays the same.
            var runs = Lines.Index().GroupBy(line => line.Item - line.Index, line => line.Item)
                .Select(run => run.Count() == 1 ? $"{PlaceName} {run.First()}" : $"{PlaceName} {run.First()} to {run.Last()}").ToList();
            string more = runs.Count > MostNamed ? $" and others, {Lines.Count} in all" : "";
            return $"Left out {string.Join(", ", runs.Take(MostNamed))}{more}: {Reason}.";
        }
    }

    private string Reason => Flaw switch
    {
        Flaw.Missing => "a value is missing or is not a number",
        Flaw.Overload => "the instrument reports an overload",
        Flaw.Clipped => "the reading sticks at one value, so it is taken as clipped",
        _ => "the reading is far from the curve through the others",
    };
}
