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

    public void Dispose() => _folder.Dispose();
}
