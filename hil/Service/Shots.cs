using Bridge.DeviceGateway.Client;
using Bridge.Protos.V1;
using Waveform = Bridge.Waveforms.Waveform;

namespace Bridge.Hil.Service;

/// <summary>Short shots for the example bench, on which K = 1 is 20 A.</summary>
internal static class Shots
{
    public static CancellationToken Token => TestContext.Current.CancellationToken;

    public static PlayOptions Hold => new() { Ending = Ending.Hold, HoldMs = 0 };

    public static Waveform Ramp(double durationUs = 200, double trap = 2, double firstLattice = 0) =>
        new([0, durationUs], [1, trap], [firstLattice, 1]) { TrapHz = 59.228, DepthEr = 10 };

    /// <summary>A lease that no busy machine lets lapse.</summary>
    public static async Task<LeasedGateway> LongLeaseAsync(this GatewayClient client, string owner = "test")
    {
        var request = new AcquireLeaseRequest { RequestId = GatewayClient.NewRequestId(), Owner = owner, DurationS = 300, Wait = true };
        return new LeasedGateway(
            client,
            await client.DescribeAsync(Token),
            await client.AnswerAsync(client.Rpc.AcquireLeaseAsync(request, cancellationToken: Token)));
    }

    public static Task<Shot> PlayAsync(
        this LeasedGateway lease, Waveform waveform, PlayOptions? options = null, Action<Shot>? progress = null) =>
        lease.PlayAsync(waveform, options, "", progress, Token);
}
