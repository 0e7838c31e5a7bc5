using System.Net;
using System.Security.Cryptography.X509Certificates;
using Bridge.DeviceGateway.Security;
using Microsoft.AspNetCore.Http;

namespace Bridge.WebConsole;

/// <summary>Keeps other web sites and strangers out. A browser on the lab's PC reaches loopback for any page that it shows.</summary>
internal sealed class ConsoleGuard(ListenAddress listen)
{
    public const string ApiPath = "/api";

    // Plotly writes its own styles. Nothing else may be inline or from elsewhere, and no other page may frame the buttons.
    private const string Policy =
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
        + "frame-ancestors 'none'; form-action 'none'; base-uri 'none'";

    private readonly X509Certificate2? _certificate = listen.Credentials?.LoadCertificate();

    public Task AdmitAsync(HttpContext context, RequestDelegate next)
    {
        var (request, response) = (context.Request, context.Response);
        response.Headers.ContentSecurityPolicy = Policy;
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers.CacheControl = "no-store";
        bool isCall = request.Path.StartsWithSegments(ApiPath, StringComparison.Ordinal);

        // A name that is not ours means that someone has pointed theirs at this address.
        if (!IsOurName(request.Host.Host.Trim('[', ']')))
        {
            return RefuseAsync(
                response, StatusCodes.Status403Forbidden, "Open the console as localhost, or by a name in the gateway's certificate.");
        }

        // Browsers name the calling page in every POST, and no page can forge that.
        if (isCall && (!HttpMethods.IsPost(request.Method) || request.Headers.Origin != $"{request.Scheme}://{request.Host}"))
        {
            return RefuseAsync(response, StatusCodes.Status403Forbidden, "Only the console's own page may call this. Programs use gRPC.");
        }

        return isCall && listen.Credentials?.Accepts(request) == false
            ? RefuseAsync(response, StatusCodes.Status401Unauthorized, "The token is missing or wrong.")
            : next(context);
    }

    private static Task RefuseAsync(HttpResponse response, int status, string reason)
    {
        (response.StatusCode, response.ContentType) = (status, "text/plain");
        return response.WriteAsync(reason);
    }

    private bool IsOurName(string host) => IPAddress.TryParse(host, out var address)
        ? IPAddress.IsLoopback(address) || _certificate?.MatchesHostname(host) == true
        : host == "localhost" || (Uri.CheckHostName(host) == UriHostNameType.Dns && _certificate?.MatchesHostname(host) == true);
}
