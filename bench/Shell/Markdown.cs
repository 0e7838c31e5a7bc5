namespace Bridge.Bench.Shell;

/// <summary>Prints results in the form that the docs quote.</summary>
internal static class Markdown
{
    public static void Header(params string[] headings)
    {
        Console.WriteLine();
        Row(headings);
        Console.WriteLine($"|{string.Concat(headings.Select(_ => "---|"))}");
    }

    public static void Row(params IEnumerable<object> cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
