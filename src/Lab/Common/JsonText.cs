using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Bridge.Lab;

/// <summary>Writes a result's JSON. It uses no reflection, which would cost more start-up time than most commands take.</summary>
public static class JsonText
{
    /// <summary>Indented text that ends in a line break. JSON has no NaN or infinity, so they become null.</summary>
    public static string Format(JsonNode json)
    {
        var buffer = new ArrayBufferWriter<byte>();
        var options = new JsonWriterOptions { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var writer = new Utf8JsonWriter(buffer, options))
        {
            Write(writer, json);
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan) + "\n";
    }

    private static void Write(Utf8JsonWriter writer, JsonNode? node)
    {
        switch (node)
        {
            case JsonObject members:
                writer.WriteStartObject();
                foreach (var (key, value) in members)
                {
                    writer.WritePropertyName(key);
                    Write(writer, value);
                }

                writer.WriteEndObject();
                break;
            case JsonArray items:
                writer.WriteStartArray();
                foreach (var item in items)
                {
                    Write(writer, item);
                }

                writer.WriteEndArray();
                break;
            case null:
            case JsonValue value when value.TryGetValue(out double number) && !double.IsFinite(number):
                writer.WriteNullValue();
                break;
            case JsonValue value when value.TryGetValue(out double number) && !value.TryGetValue(out JsonElement _):
                writer.WriteNumberValue(number);
                break;
            case JsonValue value when value.TryGetValue(out string? text):
                writer.WriteStringValue(text);
                break;
            default:
                node.WriteTo(writer);
                break;
        }
    }
}
