using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Security;
using Bridge.Protos.V1;
using Bridge.Waveforms;
using Grpc.Core;
using Grpc.Net.Client;
using Waveform = Bridge.Waveforms.Waveform;

namespace Bridge.DeviceGateway.Client;

/// <summary>A gateway as its clients see it. Every call fails with <see cref="GatewayException"/>, or is cancelled.</summary>
internal sealed class GatewayClient : IDisposable
{
    private readonly GrpcChannel _channel;
    private readonly string _url;

    /// <summary>Connects on first use.</summary>
    public GatewayClient(string url, Credentials? credentials = null)
    {
        _url = url;
        _channel = GrpcChannel.ForAddress(Address(url, credentials), new GrpcChannelOptions
        {
            HttpHandler = Handler(credentials),
            DisposeHttpClient = true,
            MaxReceiveMessageSize = null,
            ThrowOperationCanceledOnCancellation = true,
            Credentials = credentials is null ? null : WithToken(credentials.Token),
        });
        Rpc = new GatewayService.GatewayServiceClient(_channel);
    }

    /// <summary>The bare API. Pass its calls through <see cref="AnswerAsync"/>.</summary>
    public GatewayService.GatewayServiceClient Rpc { get; }

    public static string NewRequestId() => Guid.NewGuid().ToString();

    public Task<DescribeApparatusResponse> DescribeAsync(CancellationToken cancellation) =>
        AnswerAsync(Rpc.DescribeApparatusAsync(new(), cancellationToken: cancellation));

    public async Task<Verdict> CheckAsync(Waveform waveform, PlayOptions? options, CancellationToken cancellation)
    {
        var request = new CheckWaveformRequest { Waveform = waveform.ToMessage(), Options = options };
        return (await AnswerAsync(Rpc.CheckWaveformAsync(request, cancellationToken: cancellation))).Verdict;
    }

    /// <summary>Takes the lease, and keeps it alive until the result is disposed.</summary>
    /// <param name="owner">A name that others see.</param>
    /// <param name="wait">Whether to queue behind another client, or fail.</param>
    /// <param name="cancellation">Ends the wait.</param>
    public async Task<LeasedGateway> LeaseAsync(string owner, bool wait, CancellationToken cancellation)
    {
        var description = await DescribeAsync(cancellation);
        var request = new AcquireLeaseRequest { RequestId = NewRequestId(), Owner = owner, Wait = wait };
        return new LeasedGateway(this, description, await AnswerAsync(Rpc.AcquireLeaseAsync(request, cancellationToken: cancellation)));
    }

    public async Task<GatewayStatus> AbortAsync(string reason, CancellationToken cancellation) =>
        (await AnswerAsync(Rpc.AbortAsync(new() { Reason = reason }, cancellationToken: cancellation))).Status;

    public async Task<GatewayStatus> StatusAsync(CancellationToken cancellation) =>
        (await AnswerAsync(Rpc.GetStatusAsync(new(), cancellationToken: cancellation))).Status;

    public async Task<GatewayStatus> ClearFaultAsync(CancellationToken cancellation) =>
        (await AnswerAsync(Rpc.ClearFaultAsync(new(), cancellationToken: cancellation))).Status;

    /// <summary>Waveform, apparatus, tables, events and measurement.</summary>
    public async Task<ShotRecord> GetShotAsync(long id, CancellationToken cancellation) =>
        (await AnswerAsync(Rpc.GetShotAsync(new() { ShotId = id }, cancellationToken: cancellation))).Record;

    /// <summary>All shots whose label starts so, oldest first.</summary>
    public async Task<List<Shot>> ListShotsAsync(string labelPrefix, CancellationToken cancellation)
    {
        List<Shot> shots = [];
        var request = new ListShotsRequest { LabelPrefix = labelPrefix, PageSize = RequestLimits.PageSize };
        do
        {
            var page = await AnswerAsync(Rpc.ListShotsAsync(request, cancellationToken: cancellation));
            shots.AddRange(page.Shots);
            request.PageToken = page.NextPageToken;
        }
        while (request.PageToken.Length > 0);

        shots.Reverse();
        return shots;
    }

    public Task AttachMeasurementAsync(long shotId, Measurement measurement, CancellationToken cancellation) =>
        AnswerAsync(Rpc.AttachMeasurementAsync(
            new() { RequestId = NewRequestId(), ShotId = shotId, Measurement = measurement }, cancellationToken: cancellation));

    /// <summary>Null if none comes in time, or the shot never fired.</summary>
    public async Task<Measurement?> AwaitMeasurementAsync(long shotId, TimeSpan patience, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(patience);
        try
        {
            var request = new GetMeasurementRequest { ShotId = shotId, Wait = true };
            return (await AnswerAsync(Rpc.GetMeasurementAsync(request, cancellationToken: limit.Token))).Measurement;
        }
        catch (Exception error) when (error is GatewayException { Reason: Reasons.NoMeasurement } or OperationCanceledException)
        {
            cancellation.ThrowIfCancellationRequested();
            return null;
        }
    }

    public async Task<T> AnswerAsync<T>(AsyncUnaryCall<T> call)
    {
        using (call)
        {
            try
            {
                return await call;
            }
            catch (RpcException error)
            {
                throw error.Status.DebugException is { } cause ? NoAnswer(cause.GetBaseException()) : RpcErrors.FromRpc(error);
            }
        }
    }

    public void Dispose() => _channel.Dispose();

    private GatewayException NoAnswer(Exception cause) => new(
        StatusCode.Unavailable,
        reason: "",
        $"No answer from the gateway at {_url} ({cause.Message.TrimEnd('.')}). Check that 'becbridge serve' runs there"
        + (cause is AuthenticationException ? ", under this name and with these credentials." : "."));

    private static Uri Address(string url, Credentials? credentials)
    {
        string? complaint = (Uri.TryCreate(url, UriKind.Absolute, out var uri) ? uri.Scheme : null, credentials) switch
        {
            ("http", null) or ("https", not null) => null,
            ("http", _) => "the token would travel unencrypted. Use https.",
            ("https", _) => "https needs the gateway's certificate and token. Give `Credentials`.",
            _ => "write it as http://127.0.0.1:PORT or https://HOST:PORT.",
        };
        return complaint is null ? uri! : throw new InputException($"Cannot connect to {Spelling.Quote(url)}: {complaint}");
    }

    private static ChannelCredentials WithToken(string token) =>
        ChannelCredentials.Create(ChannelCredentials.SecureSsl, CallCredentials.FromInterceptor((_, headers) =>
        {
            headers.Add("authorization", $"Bearer {token}");
            return Task.CompletedTask;
        }));

    private static SocketsHttpHandler Handler(Credentials? credentials)
    {
        // Pings end a wait on a gateway whose machine has gone.
        var handler = new SocketsHttpHandler
        {
            UseProxy = false,
            ConnectTimeout = TimeSpan.FromSeconds(20),
            KeepAlivePingDelay = TimeSpan.FromSeconds(10),
            KeepAlivePingPolicy = HttpKeepAlivePingPolicy.WithActiveRequests,
        };
        if (credentials is not null)
        {
            handler.SslOptions.CertificateChainPolicy = new X509ChainPolicy
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.NoCheck,
                CustomTrustStore = { credentials.LoadCertificate() },
            };
        }

        return handler;
    }
}
