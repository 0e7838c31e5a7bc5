using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Security;
using Bridge.Protos.V1;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;

namespace Bridge.DeviceGateway.Service;

/// <summary>Puts the gRPC service, health checks and reflection on one address.</summary>
internal static class GrpcServer
{
    public static WebApplication Build(Gateway gateway, ListenAddress listen)
    {
        // The empty builder reads no settings file or environment variable, so nothing can open a second address.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        var certificate = listen.Credentials?.LoadCertificateWithKey();
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.Limits.MaxRequestBodySize = null;

            // Pings end the calls of a client that vanished without closing its connection.
            kestrel.Limits.Http2.KeepAlivePingDelay = TimeSpan.FromSeconds(10);
            kestrel.Listen(listen.EndPoint, endpoint =>
            {
                endpoint.Protocols = HttpProtocols.Http2;
                if (certificate is not null)
                {
                    endpoint.UseHttps(certificate);
                }
            });
        });
        builder.Services.AddSingleton<IHostLifetime, CallerLifetime>();
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(2));
        builder.Services.AddSingleton(new GrpcGateway(gateway));
        builder.Services.AddGrpc(grpc =>
        {
            grpc.MaxReceiveMessageSize = RequestLimits.MessageBytes;
            grpc.Interceptors.Add<RpcErrors>();
        });
        builder.Services.AddGrpcReflection();
        builder.Services.AddGrpcHealthChecks(health => health.Services.Map(GatewayService.Descriptor.FullName, _ => true))
            .AddCheck("arming", () => gateway.Status.Current.Blockers is [var first, ..]
                ? HealthCheckResult.Unhealthy(first)
                : HealthCheckResult.Healthy());

        var app = builder.Build();
        if (listen.Credentials is { } credentials)
        {
            app.Use((context, next) => Admits(credentials, context.Request) ? next(context) : RefuseAsync(context.Response));
        }

        app.MapGrpcService<GrpcGateway>();
        app.MapGrpcHealthChecksService();
        app.MapGrpcReflectionService();
        return app;
    }

    private static bool Admits(Credentials credentials, HttpRequest request) =>
        request.Path.StartsWithSegments("/grpc.health.v1.Health", StringComparison.Ordinal) || credentials.Accepts(request);

    // Answered before the request's body is read, so a stranger cannot make the gateway parse anything.
    private static Task RefuseAsync(HttpResponse response)
    {
        response.ContentType = "application/grpc";
        response.Headers.GrpcStatus = StatusCode.Unauthenticated.ToString("D");
        response.Headers.GrpcMessage = "The token is missing or wrong. Use the one in the gateway's credentials folder.";
        return Task.CompletedTask;
    }

    /// <summary>Leaves Ctrl-C to whoever started the host, which must make the outputs safe first.</summary>
    internal sealed class CallerLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
