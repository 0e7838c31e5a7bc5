using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Client;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Service;
using Bridge.Protos.V1;
using Bridge.Waveforms;
using Bridge.WebConsole.Plots;
using Google.Protobuf;
using Microsoft.AspNetCore.Http;

namespace Bridge.WebConsole;

/// <summary>
/// The calls of the console's page, private to it. Those that move a shot are the gateway's own, with its checks and lease.
/// </summary>
internal sealed class ConsoleApi(Gateway gateway, ConsoleOptions options) : IAsyncDisposable
{
    private const int ShotsPerPage = 15;
    private static readonly JsonFormatter Formatter = new(JsonFormatter.Settings.Default.WithFormatDefaultValues(true));
    private readonly string _instance = GatewayClient.NewRequestId();
    private readonly Drafts _drafts = new(gateway, options);
    private readonly Recent<Panel[]> _comparisons = new("comparison");

    public async Task AnswerAsync(string call, HttpContext context)
    {
        JsonNode answer;
        try
        {
            answer = await RunAsync(call, context.Request, context.RequestAborted);
        }
        catch (Exception error) when (error is InputException or GatewayException or JournalException or BadHttpRequestException)
        {
            // A refusal is an answer for the page to show, not a failure of HTTP.
            answer = new JsonObject { ["error"] = options.Reword(error.Message), ["reason"] = (error as GatewayException)?.Reason };
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            gateway.Telemetry.Defect(error);
            answer = new JsonObject { ["error"] = $"This is a defect in becbridge; the gateway's log has the details. {error.Message}" };
        }

        context.Response.ContentType = "application/json";
        await context.Response.WriteAsync(answer.ToJsonString(), context.RequestAborted);
    }

    public ValueTask DisposeAsync() => _drafts.DisposeAsync();

    private static JsonNode Json(IMessage message) => JsonNode.Parse(Formatter.Format(message))!;

    private static double? Number(string text, string name) => text.Length == 0 ? null
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number) ? number
        : throw new InputException($"{name} must be a number, such as 1.5.");

    private static long ShotId(string text) => (long)(Number(text, "A shot's id") ?? 0);

    private async Task<JsonNode> RunAsync(string call, HttpRequest request, CancellationToken cancellation)
    {
        string Get(string name) => request.Query[name].ToString();
        var (requestId, leaseId) = (Get("request"), Get("lease"));
        switch (call)
        {
            case "status":
                return new JsonObject { ["instance"] = _instance, ["status"] = Json(gateway.Status.Current) };
            case "describe":
                string? experiment = Path.GetFileName(options.Experiment?.Name);
                return new JsonObject { ["apparatus"] = Json(gateway.Description), ["experiment"] = experiment };
            case "waveform":
                return await ReadWaveformAsync(request, Get, cancellation);
            case "dry-run":
                return await _drafts.DryRunAsync(Get("id"), cancellation);
            case "compare":
                var records = Get("shots").Split(',').Take(2).Select(id => gateway.GetShot(ShotId(id)));
                return new JsonObject { ["id"] = _comparisons.Add(Panels.Of([.. records])) };
            case "waveform-plots" or "comparison-plots":
                var panels = call == "waveform-plots" ? _drafts.Find(Get("id")).Panels : _comparisons.Find(Get("id"));
                var shown = panels.Select(panel => panel.Thinned(Number(Get("from"), "From"), Number(Get("to"), "To"))).ToArray();
                return new JsonObject { ["panels"] = JsonSerializer.SerializeToNode(shown, JsonSerializerOptions.Web) };
            case "shots":
                return Json(gateway.ListShots(new ListShotsRequest { PageSize = ShotsPerPage, PageToken = Get("page") }));
            case "lease":
                string owner = $"console at {request.HttpContext.Connection.RemoteIpAddress}";
                return Json(
                    await gateway.AcquireLeaseAsync(new AcquireLeaseRequest { RequestId = requestId, Owner = owner }, cancellation));
            case "renew":
                gateway.RenewLease(leaseId);
                return new JsonObject();
            case "release":
                gateway.ReleaseLease(leaseId);
                return new JsonObject();
            case "upload":
                var draft = _drafts.Find(Get("id"));
                var upload = new UploadShotRequest
                {
                    RequestId = requestId,
                    LeaseId = leaseId,
                    Waveform = draft.Waveform.ToMessage(),
                    Options = draft.Options,
                    Label = Get("label"),
                };
                return Json((await gateway.Requests.UploadAsync(upload, cancellation)).Shot);
            case "arm":
                var arm = new ArmShotRequest { RequestId = requestId, LeaseId = leaseId, ShotId = ShotId(Get("shot")) };
                return Json(await gateway.Requests.ArmAsync(arm, cancellation));
            case "fire":
                var fire = new TriggerShotRequest { RequestId = requestId, LeaseId = leaseId, ShotId = ShotId(Get("shot")) };
                return Json(await gateway.Requests.TriggerAsync(fire, cancellation));
            case "abort":
                return Json(await gateway.Requests.AbortAsync(new AbortRequest { Reason = "the console's button was pressed." }));
            case "clear-fault":
                return Json(await gateway.ClearFaultAsync());
            default:
                throw new InputException("The gateway does not know this call. Reload the page.");
        }
    }

    private async Task<JsonNode> ReadWaveformAsync(HttpRequest request, Func<string, string> get, CancellationToken cancellation)
    {
        string? Given(string name) => get(name) is { Length: > 0 } text ? text : null;
        var table = new TableOptions
        {
            Columns = Given("columns")?.Split(',', StringSplitOptions.TrimEntries),
            TimeUnit = Given("timeUnit"),
            SampleUs = Number(get("sampleUs"), "The time between rows"),
            DecimalMark = get("decimal") switch { "point" => '.', "comma" => ',', _ => null },
            Sheet = Given("sheet"),
        };
        using var file = new MemoryStream();
        await request.Body.CopyToAsync(file, cancellation);
        file.Position = 0;
        var play =
            new PlayOptions { Ending = Enum.TryParse(get("ending"), ignoreCase: true, out Ending ending) ? ending : Ending.Unspecified };
        var (id, draft) = _drafts.Add(file, RequestLimits.OneLine(get("name")), table, play);
        return new JsonObject
        {
            ["id"] = id,
            ["rows"] = draft.Waveform.TimeUs.Length,
            ["durationUs"] = draft.Waveform.DurationUs,
            ["trapHz"] = draft.Waveform.TrapHz,
            ["depthEr"] = draft.Waveform.DepthEr,
            ["verdict"] = Json(draft.Verdict.ToMessage()),
        };
    }
}
