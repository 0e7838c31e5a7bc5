using System.Text.Json;
using System.Text.RegularExpressions;

namespace Bridge.Cli.Shell;

/// <summary>A library's message names an option by its property, in backticks. The user of a command knows it by its flag.</summary>
internal static partial class FlagNames
{
    /// <summary>The message with <c>--amps-per-unit</c> for <c>`AmpsPerUnit`</c>, and likewise for every option.</summary>
    public static string In(string message) => PropertyName().Replace(message, match => FlagOf(match.Groups["name"].Value));

    private static string FlagOf(string property) => property switch
    {
        "DecimalMark" => "--decimal",
        "IsCurrent" => "--probe current",
        _ => $"--{JsonNamingPolicy.KebabCaseLower.ConvertName(property)}",
    };

    [GeneratedRegex("`(?<name>(?:[A-Z][a-z]+)+)`")]
    private static partial Regex PropertyName();
}
