using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Bridge.Cli.Shell;

/// <summary>A library's message names an option by its property, in backticks. The user of a command knows it by its flag.</summary>
internal static partial class FlagNames
{
    /// <summary>The message with <c>--amps-per-unit</c> for <c>`AmpsPerUnit`</c>, and likewise for every option.</summary>
    public static string In(string message) =>
        message.Contains('`') ? PropertyName().Replace(message, match => FlagOf(match.Groups["name"].Value)) : message;

    /// <summary>Rewrites the messages in a result's JSON. What the user wrote, such as a label or a file's text, stays as it is.</summary>
    public static void Rewrite(JsonNode? node, bool isMessage = false)
    {
        switch (node)
        {
            case JsonObject members:
                foreach (var (key, value) in members.ToArray())
                {
                    Rewrite(value, isMessage: key is "warnings" or "problems" or "doubt" or "remark");
                }

                break;
            case JsonArray items:
                Array.ForEach([.. items], item => Rewrite(item, isMessage));
                break;
            case JsonValue value when isMessage && value.TryGetValue(out string? message) && message.Contains('`'):
                value.ReplaceWith(JsonValue.Create(In(message)));
                break;
        }
    }

    private static string FlagOf(string property) => property switch
    {
        "DecimalMark" => "--decimal",
        "IsCurrent" => "--probe current",
        _ => $"--{JsonNamingPolicy.KebabCaseLower.ConvertName(property)}",
    };

    [GeneratedRegex("`(?<name>(?:[A-Z][a-z]+)+[A-Z]?)`")]
    private static partial Regex PropertyName();
}
