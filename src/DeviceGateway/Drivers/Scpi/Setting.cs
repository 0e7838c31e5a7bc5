namespace Bridge.DeviceGateway.Drivers.Scpi;

/// <summary>One thing that a generator can tell of itself, and what it should tell.</summary>
/// <param name="Name">What a message calls it.</param>
/// <param name="Query">Asks for it.</param>
/// <param name="Expected">What a message gives as the right answer.</param>
/// <param name="Matches">Judges an answer.</param>
internal sealed record Setting(string Name, string Query, string Expected, Func<string, bool> Matches)
{
    public static Setting Number(string name, string query, double expected, double tolerance = 0) => new(
        name,
        query,
        ScpiChannel.Number(expected),
        reply => ScpiChannel.TryParse(reply, out double value) && Math.Abs(value - expected) <= tolerance);

    public static Setting Word(string name, string query, string expected) =>
        new(name, query, expected, reply => reply.Trim('"').TrimStart('+').Equals(expected, StringComparison.OrdinalIgnoreCase));
}

/// <summary>The answers to one message of queries. A query that fails gives none, so those that can fail are asked last.</summary>
internal sealed class ReadBack(IReadOnlyList<Setting> settings, string[] answers)
{
    private const int MostNamed = 3;
    private const int LongestShown = 40;

    public string? AnswerTo(Setting setting) =>
        settings.Zip(answers).Where(pair => pair.First.Query == setting.Query).Select(pair => pair.Second).FirstOrDefault();

    public bool Has(Setting setting) => AnswerTo(setting) is { } answer && setting.Matches(answer);

    /// <summary>The first few settings that are not as expected, in words; null if all are.</summary>
    public string? Differences()
    {
        string[] differences = [.. settings.Where(setting => !Has(setting)).Take(MostNamed).Select(Describe)];
        return differences.Length == 0 ? null : string.Join("; ", differences);
    }

    private static string Shown(string answer) =>
        ScpiChannel.TryParse(answer, out double value) ? ScpiChannel.Number(value) : string.Concat(answer.Trim('"').Take(LongestShown));

    private string Describe(Setting setting) => AnswerTo(setting) is { } answer
        ? $"its {setting.Name} is '{Shown(answer)}', and should be {setting.Expected}"
        : $"it does not tell its {setting.Name}";
}
