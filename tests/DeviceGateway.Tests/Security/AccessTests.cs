using System.Net;
using Bridge.DeviceGateway.Client;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Security;
using Bridge.DeviceGateway.Service;
using Bridge.DeviceGateway.Tests.Rigs;
using Bridge.Protos.V1;
using Bridge.Waveforms;
using Grpc.Core;

namespace Bridge.DeviceGateway.Tests.Security;

public sealed class AccessTests : IDisposable
{
    private readonly TempFolder _folder = new();

    // Parsing is the only way to an address, and opens nothing.
    [Theory]
    [InlineData("http://0.0.0.0:50051", false, "needs TLS and a token")]
    [InlineData("http://[::]:50051", false, "needs TLS and a token")]
    [InlineData("http://192.0.2.1:50051", true, "needs TLS and a token")]
    [InlineData("https://0.0.0.0:50051", false, "needs a certificate and a token")]
    [InlineData("http://127.0.0.1:50051", true, "unencrypted")]
    [InlineData("http://localhost.example:50051", false, "not a host name")]
    [InlineData("127.0.0.1:50051", false, "Write it as")]
    public void An_address_that_would_let_strangers_in_is_refused(string url, bool withCredentials, string expected)
    {
        var error = Assert.Throws<InputException>(() => ListenAddress.Parse(url, withCredentials ? Create("own") : null));

        Assert.Contains(expected, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Loopback_needs_nothing_and_any_address_is_allowed_with_credentials()
    {
        Assert.Equal(new IPEndPoint(IPAddress.Loopback, 7), ListenAddress.Parse("http://localhost:7", null).EndPoint);
        Assert.Equal(IPAddress.Any, ListenAddress.Parse("https://0.0.0.0:7", Create("own")).EndPoint.Address);
    }

    [Fact]
    public void Credentials_are_private_name_their_hosts_and_are_never_overwritten()
    {
        var credentials = Credentials.Create(_folder.Root, ["bench.example", "192.0.2.1"], TimeProvider.System);

        using var certificate = credentials.LoadCertificate();
        Assert.Equal(
            [true, true, false], new[] { "bench.example", "192.0.2.1", "other.example" }.Select(host => certificate.MatchesHostname(host)));
        Assert.Throws<InputException>(() => Credentials.Create(_folder.Root, [], TimeProvider.System));
        Assert.Equal(credentials.Token, Credentials.Load(_folder.Root).Token);
        if (!OperatingSystem.IsWindows())
        {
            Assert.Equal(
                UnixFileMode.UserRead | UnixFileMode.UserWrite,
                File.GetUnixFileMode(_folder.PathOf("token")) | File.GetUnixFileMode(_folder.PathOf("gateway.key")));
        }
    }

    [Fact]
    public async Task Only_a_client_with_the_token_gets_in_and_it_trusts_no_other_certificate()
    {
        var (own, other) = (Create("own"), Create("other"));
        File.Copy(
            _folder.PathOf("own/gateway.crt"), Path.Combine(Directory.CreateDirectory(_folder.PathOf("stale")).FullName, "gateway.crt"));
        _folder.Write("stale/token", other.Token);
        await using var rig = new Rig();
        await using var host = await GatewayHost.StartAsync(
            rig.Options() with { Listen = ListenAddress.Parse("https://127.0.0.1:0", own) }, Rig.Token);
        using GatewayClient member = new(host.Url, own),
        stale = new(host.Url, Credentials.Load(_folder.PathOf("stale"))),
        misled = new(host.Url, other);

        await using var lease = await member.LeaseAsync("member", wait: false, Rig.Token);
        Assert.Equal(ShotState.Done, (await lease.PlayAsync(Samples.Ramp, null, "", null, Rig.Token)).State);
        Assert.Equal(StatusCode.Unauthenticated, (await Assert.ThrowsAsync<GatewayException>(() => stale.AbortAsync("", Rig.Token))).Code);
        Assert.Equal(StatusCode.Unavailable, (await Assert.ThrowsAsync<GatewayException>(() => misled.AbortAsync("", Rig.Token))).Code);
        Assert.False(rig.Coil.IsSafe);
    }

    public void Dispose() => _folder.Dispose();

    private Credentials Create(string name) => Credentials.Create(_folder.PathOf(name), [], TimeProvider.System);
}
