using System.Text;

namespace Bridge.DeviceGateway.Errors;

/// <summary>The sizes that the API takes.</summary>
internal static class RequestLimits
{
    public const int MessageBytes = 64 << 20;
    public const int WaveformRows = 2_000_000;
    public const int MeasurementPoints = 100_000;
    public const int TextLength = 1000;
    public const int IdLength = 128;
    public const int PageSize = 1000;

    public static string Text(string text, string field) => text.Length <= TextLength && !text.Contains('\0', StringComparison.Ordinal)
        ? text
        : throw GatewayException.Invalid($"{field} must have at most {TextLength} characters, and no NUL. Shorten it.");

    /// <summary>A user's text, fit for a log line or a terminal.</summary>
    public static string OneLine(string text) => string.Concat(
        text.EnumerateRunes().Take(TextLength).Select(rune => Rune.IsControl(rune) ? " " : rune.ToString())).Trim();

    public static string RequestId(string id) => id.Length is > 0 and <= IdLength
        ? id
        : throw GatewayException.Invalid($"request_id must have 1 to {IdLength} characters. Use a new UUID for each request.");
}
