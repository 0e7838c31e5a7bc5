using System.Net.Sockets;
using Bridge.DeviceGateway.Service;
using Bridge.Waveforms;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Bridge.WebConsole;

/// <summary>Serves the console's page and its calls, on a port of their own: without TLS, gRPC cannot share one with a browser.</summary>
internal sealed class ConsoleHost : IAsyncDisposable
{
    public const int MaxFileBytes = 256 << 20;
    private readonly WebApplication _server;
    private readonly ConsoleApi _api;

    private ConsoleHost(Gateway gateway, ConsoleOptions options)
    {
        var certificate = options.Listen.Credentials?.LoadCertificateWithKey();
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.Services.AddSingleton<IHostLifetime, GrpcServer.CallerLifetime>();
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(2));
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.Limits.MaxRequestBodySize = MaxFileBytes;
            kestrel.Listen(options.Listen.EndPoint, endpoint =>
            {
                if (certificate is not null)
                {
                    endpoint.UseHttps(certificate);
                }
            });
        });
        var guard = new ConsoleGuard(options.Listen);
        (_server, _api) = (builder.Build(), new ConsoleApi(gateway, options));
        _server.Use(guard.AdmitAsync);
        _server.Run(context => context.Request.Path.StartsWithSegments(ConsoleGuard.ApiPath, StringComparison.Ordinal, out var call)
            ? _api.AnswerAsync(call.Value!.TrimStart('/'), context)
            : SendFileAsync(context));
    }

    /// <summary>With the port that was really bound.</summary>
    public string Url => _server.Urls.First();

    public static async Task<ConsoleHost> StartAsync(Gateway gateway, ConsoleOptions options, CancellationToken cancellation)
    {
        var host = new ConsoleHost(gateway, options);
        try
        {
            await host._server.StartAsync(cancellation);
            return host;
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            await host.DisposeAsync();
            throw new InputException(
                $"Cannot serve the console at {options.Listen.EndPoint} ({error.GetBaseException().Message}). "
                + "Choose another port with `Console`.",
                error);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _server.StopAsync();
        await _server.DisposeAsync();
        await _api.DisposeAsync();
    }

    private static async Task SendFileAsync(HttpContext context)
    {
        string path = context.Request.Path.Value is "/" or null ? "/index.html" : context.Request.Path.Value;
        await using var file = typeof(ConsoleHost).Assembly.GetManifestResourceStream($"console{path}");
        if (file is null)
        {
            context.Response.StatusCode = StatusCodes.Status404NotFound;
            return;
        }

        context.Response.ContentType = Path.GetExtension(path) switch
        {
            ".html" => "text/html; charset=utf-8",
            ".css" => "text/css; charset=utf-8",
            _ => "text/javascript; charset=utf-8",
        };
        await file.CopyToAsync(context.Response.Body, context.RequestAborted);
    }
}
