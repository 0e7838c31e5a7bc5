using System.Net;
using System.Text.Json;
using Bridge.DeviceGateway.Security;
using Bridge.Protos.V1;

namespace Bridge.Hil.WebConsole;

/// <summary>Requests to the test's own console, with the headers that a browser would send for another site's page.</summary>
public sealed class GuardTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Only_the_consoles_own_page_can_call_it_on_loopback_too()
    {
        await using var lab = await ConsoleLab.StartAsync();
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(lab.Url) };
        string rebound = $"other.example:{client.BaseAddress.Port}";
        (string Method, string? Origin, string? Host)[] strangers =
        [
            ("POST", "http://other.example", null),
            ("POST", "http://127.0.0.1:1", null),
            ("POST", "null", null),
            ("POST", null, null),
            ("GET", lab.Url, null),
            ("POST", $"http://{rebound}", rebound),
        ];

        foreach (var (method, origin, host) in strangers)
        {
            using var refused = await SendAsync(client, method, "lease?request=1", ("Origin", origin), ("Host", host));
            Assert.Equal(HttpStatusCode.Forbidden, refused.StatusCode);
        }

        Assert.Empty(lab.Gateway.Status.Current.Owner);
        using var admitted = await SendAsync(client, "POST", "lease?request=1", ("Origin", lab.Url));
        Assert.Equal("console at 127.0.0.1", lab.Gateway.Status.Current.Owner);
        Assert.Contains("frame-ancestors 'none'", admitted.Headers.GetValues("Content-Security-Policy").Single(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task It_needs_the_same_token_and_lease_as_gRPC_and_uploads_no_refused_waveform()
    {
        using var folder = new TempFolder();
        var credentials = Credentials.Create(folder.Root, [], TimeProvider.System);
        using var certificate = credentials.LoadCertificate();
        await using var lab = await ConsoleLab.StartAsync(credentials);
        var handler = new SocketsHttpHandler { UseProxy = false };
        handler.SslOptions.RemoteCertificateValidationCallback = (_, shown, _, _) => certificate.Equals(shown);
        using var client = new HttpClient(handler) { BaseAddress = new Uri(lab.Url), DefaultRequestHeaders = { { "Origin", lab.Url } } };
        async Task<string?> CallAsync(string call, string field, string body = "")
        {
            using var response = await client.PostAsync($"api/{call}", new StringContent(body), Token);
            return JsonElement.Parse(await response.Content.ReadAsStringAsync(Token)).GetProperty(field).GetString();
        }

        foreach (string? header in new[] { null, "Bearer not-the-token" })
        {
            using var refused = await SendAsync(client, "POST", "status", ("Authorization", header));
            Assert.Equal(HttpStatusCode.Unauthorized, refused.StatusCode);
        }

        client.DefaultRequestHeaders.Authorization = new("Bearer", credentials.Token);
        string? tooStrong = await CallAsync("waveform?name=a.csv", "id", "time_us,K_over_K0,S\n0,1,0\n1500,9,1\n");
        var held = await lab.Gateway.AcquireLeaseAsync(
            new AcquireLeaseRequest { RequestId = "1", Owner = "a script", DurationS = 300 }, Token);

        Assert.Equal("LEASE_HELD", await CallAsync("lease?request=2", "reason"));
        Assert.Equal("NO_LEASE", await CallAsync($"upload?request=3&id={tooStrong}", "reason"));
        Assert.Equal("LIMIT_BROKEN", await CallAsync($"upload?request=4&id={tooStrong}&lease={held.LeaseId}", "reason"));
    }

    private static async Task<HttpResponseMessage> SendAsync(
        HttpClient client, string method, string call, params (string Name, string? Value)[] headers)
    {
        using var request = new HttpRequestMessage(new HttpMethod(method), $"api/{call}");
        foreach (var (name, value) in headers.Where(header => header.Value is not null))
        {
            request.Headers.Add(name, value);
        }

        return await client.SendAsync(request, Token);
    }
}
