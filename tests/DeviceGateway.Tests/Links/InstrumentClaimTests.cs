using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Links;

namespace Bridge.DeviceGateway.Tests.Links;

public sealed class InstrumentClaimTests : IDisposable
{
    private readonly TempFolder _folder = new();

    private string Claims => _folder.PathOf("");

    [Theory]
    [InlineData("tcp://127.0.0.1:5025", "tcp://LOCALHOST:5025")]
    [InlineData("mqtt://localhost/lab/coil", "mqtt://127.0.0.1:1883/lab/coil")]
    [InlineData("serial://FOLDER/ttyACM0?baud=9600", "serial://FOLDER/by-id")]
    public void One_instrument_under_two_names_has_one_holder_at_a_time(string first, string second)
    {
        File.CreateSymbolicLink(_folder.PathOf("by-id"), "ttyACM0");
        LinkAddress Link(string text) => LinkAddress.Parse(text.Replace("FOLDER/", Claims + "/", StringComparison.Ordinal));

        using (InstrumentClaim.Take(Claims, Link(first), "the first gateway"))
        {
            var error = Assert.Throws<InstrumentException>(() => InstrumentClaim.Take(Claims, Link(second), "the second"));

            Assert.Equal(InstrumentFault.Taken, error.Fault);
            Assert.Contains("in use by the first gateway", error.Message, StringComparison.Ordinal);
            using var other = InstrumentClaim.Take(Claims, Link("tcp://127.0.0.1:5026"), "the second");
            Assert.NotNull(other);
        }

        InstrumentClaim.Take(Claims, Link(second), "the second")!.Dispose();
        Assert.Empty(Directory.GetFiles(Claims, "becbridge-*"));
    }

    [Theory]
    [InlineData("ttyUSB0")]
    [InlineData(null)]
    public void A_claim_holds_when_the_adapter_comes_back_as_another_device(string? deviceAtFirst)
    {
        PlugInAs(deviceAtFirst);
        using var claim = InstrumentClaim.Take(Claims, Serial("by-id"), "the first gateway");

        PlugInAs("ttyUSB1");

        var error = Assert.Throws<InstrumentException>(() => InstrumentClaim.Take(Claims, Serial("by-id"), "the second"));
        Assert.Contains("in use by the first gateway", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_claim_moves_to_the_new_device_when_the_link_is_opened_again()
    {
        PlugInAs("ttyUSB0");
        using var claim = InstrumentClaim.Take(Claims, Serial("by-id"), "the first gateway")!;
        var context = claim.FollowingIn(new DriverContext { OpenLink = (_, _) => Task.FromResult(Stream.Null) });
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));

        PlugInAs("ttyUSB1");
        await context.OpenLink(Serial("by-id"), patience.Token);
        while (!File.Exists(InstrumentClaim.NotePath(Claims, Serial("ttyUSB1"))))
        {
            await Task.Delay(5, patience.Token);
        }

        Assert.Throws<InstrumentException>(() => InstrumentClaim.Take(Claims, Serial("ttyUSB1"), "the second"));
        using var another = InstrumentClaim.Take(Claims, Serial("ttyUSB0"), "the second");
        Assert.NotNull(another);
    }

    [Fact]
    public void A_level_that_was_left_on_is_found_when_the_adapter_comes_back_as_another_device()
    {
        PlugInAs("ttyUSB0");
        using (var claim = InstrumentClaim.Take(Claims, Serial("by-id"), "an agent")!)
        {
            claim.WriteNote("40 A");
        }

        PlugInAs("ttyUSB1");

        Assert.Equal("40 A", InstrumentClaim.LevelLeftBehind(Claims, Serial("by-id")));
    }

    public void Dispose() => _folder.Dispose();

    private LinkAddress Serial(string name) => LinkAddress.Parse($"serial://{_folder.PathOf(name)}");

    private void PlugInAs(string? device)
    {
        File.Delete(_folder.PathOf("by-id"));
        if (device is not null)
        {
            File.CreateSymbolicLink(_folder.PathOf("by-id"), device);
        }
    }
}
