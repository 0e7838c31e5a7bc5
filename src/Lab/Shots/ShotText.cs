using System.Globalization;
using System.Text.Json.Nodes;
using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Errors;
using Bridge.Lab.Common;
using Bridge.Protos.V1;
using Google.Protobuf.WellKnownTypes;
using static System.FormattableString;

namespace Bridge.Lab.Shots;

/// <summary>Shots, as JSON and in words.</summary>
internal static class ShotText
{
    public const string Heading = "  shot  time (UTC)           state        fired    label";

    public static JsonObject ToJson(Shot shot) => new()
    {
        ["shot"] = shot.Id,
        ["time"] = Iso(shot.CreateTime),
        ["state"] = shot.State.Word(),
        ["fired"] = shot.Fired.Word(),
        ["reason"] = shot.Reason,
        ["label"] = shot.Label,
        ["owner"] = shot.Owner,
        ["end"] = shot.Options.Ending.Word(),
        ["hold_ms"] = shot.Options.HoldMs,
        ["uncompensated"] = shot.Options.Uncompensated,
        ["simulated"] = shot.Simulated,
        ["has_measurement"] = shot.HasMeasurement,
    };

    public static JsonObject ToJson(ShotRecord record)
    {
        var json = ToJson(record.Shot);
        json["margins"] = VerdictText.ToJson(record.Verdict.ToVerdict().Margins);
        json["apparatus"] = record.ApparatusToml;
        json["events"] = Json.Array(record.Events.Select(item =>
            new JsonObject { ["time"] = Iso(item.Time), ["state"] = item.State.Word(), ["device"] = item.Device, ["text"] = item.Text }));
        return json;
    }

    public static string Line(Shot shot) => Invariant(
        $"{shot.Id,6}  {shot.CreateTime.ToDateTime():yyyy-MM-dd HH:mm:ss}  {shot.State.Word(),-11}  {shot.Fired.Word(),-7}  ")
        + RequestLimits.OneLine(shot.Label) + (shot.Simulated ? " [simulated]" : "");

    public static string Describe(ShotRecord record, bool withTraffic) => string.Join('\n',
    [
        Heading,
        Line(record.Shot),
        "",
        Invariant($"Played by {RequestLimits.OneLine(record.Shot.Owner)}: {record.Waveform.TimeUs[^1]} µs, ")
            + Invariant($"held {record.Shot.Options.HoldMs} ms, ")
            + $"ending '{record.Shot.Options.Ending.Word()}'. It has {(record.Measurement is null ? "no" : "a")} measurement.",
        .. record.Verdict.ToVerdict().Margins.Select(VerdictText.Line),
        "",
        .. record.Events.Where(item => withTraffic || item.Device.Length == 0).SelectMany(Lines),
    ]);

    private static IEnumerable<string> Lines(ShotEvent item)
    {
        string start = Invariant(
            $"  {item.Time.ToDateTime():HH:mm:ss.fff}  {(item.Device.Length == 0 ? item.State.Word() : item.Device),-11}");
        return item.Text.Split('\n').Select(line => $"{start}  {RequestLimits.OneLine(line)}".TrimEnd());
    }

    private static string Iso(Timestamp time) => time.ToDateTime().ToString("O", CultureInfo.InvariantCulture);
}
