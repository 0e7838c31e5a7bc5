using Bridge.Apparatus;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Tests.Rigs;
using Bridge.Protos.V1;

namespace Bridge.DeviceGateway.Tests.Outputs;

public sealed class InterlockTests
{
    private static readonly ApparatusSettings Guarded = Samples.Apparatus with
    {
        Interlock = new(new Uri("mqtt://127.0.0.1/lab/door"), "closed", 3),
    };

    [Fact]
    public async Task It_is_open_until_a_fresh_message_closes_it()
    {
        await using var rig = await Rig.StartAsync(Guarded);

        await Rig.RefusalAsync(Reasons.Blocked, () => rig.UploadAsync());
        rig.Gateway.Interlock!.Hear("closed"u8, retained: true);
        await Rig.RefusalAsync(Reasons.Blocked, () => rig.UploadAsync());
        rig.Gateway.Interlock.Hear("closed\n"u8, retained: false);

        Assert.Equal(ShotState.Done, (await rig.PlayAsync()).State);
    }

    [Theory]
    [InlineData("open")]
    [InlineData("")]
    [InlineData(null)]
    public async Task Any_other_message_or_silence_aborts_the_shot(string? payload)
    {
        await using var rig = await Rig.StartAsync(Guarded);
        rig.Gateway.Interlock!.Hear("closed"u8, retained: false);
        long id = await rig.ArmedAsync();
        rig.Clock.Advance(TimeSpan.FromSeconds(2.9));
        Assert.Equal(InterlockState.Closed, rig.Status.Interlock);

        if (payload is null)
        {
            rig.Clock.Advance(TimeSpan.FromSeconds(0.1));
        }
        else
        {
            rig.Gateway.Interlock.Hear(System.Text.Encoding.UTF8.GetBytes(payload), retained: false);
        }

        Assert.StartsWith("The interlock opened", (await rig.AwaitAsync(id)).Reason, StringComparison.Ordinal);
        rig.AssertSafe();
        await Rig.RefusalAsync(Reasons.Blocked, () => rig.UploadAsync());
    }
}
