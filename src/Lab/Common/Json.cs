using System.Text.Json.Nodes;

namespace Bridge.Lab.Common;

/// <summary>Builds JSON arrays without reflection. Keys are snake_case.</summary>
internal static class Json
{
    public static JsonArray Array(IEnumerable<double> values) => Array(values.Select(value => (JsonNode)value));

    public static JsonArray Array(IEnumerable<string> values) => Array(values.Select(value => (JsonNode)value));

    public static JsonArray Array(IEnumerable<JsonNode?> values) => new([.. values]);
}
