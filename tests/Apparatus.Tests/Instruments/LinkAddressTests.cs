using Bridge.Apparatus.Instruments;
using Bridge.Waveforms;

namespace Bridge.Apparatus.Tests.Instruments;

public sealed class LinkAddressTests
{
    [Theory]
    [InlineData("serial:///dev/ttyACM0?baud=9600", "serial:///dev/ttyACM0?baud=9600")]
    [InlineData("serial://COM3", "serial://COM3?baud=115200")]
    [InlineData(" SERIAL://COM12?Handshake=RTSCTS&baud=57600 ", "serial://COM12?baud=57600&handshake=rtscts")]
    [InlineData("serial://COM3?handshake=rtscts&handshake=dtrdsr", "serial://COM3?baud=115200&handshake=dtrdsr")]
    [InlineData("tcp://generator.lab:5025/", "tcp://generator.lab:5025")]
    [InlineData("tcp://[::1]:7802", "tcp://[::1]:7802")]
    [InlineData("mqtt://localhost/lab/Coil/", "mqtt://localhost:1883/lab/Coil")]
    [InlineData("mqtts://localhost/coil", "mqtts://localhost:8883/coil")]
    public void A_link_is_read_with_its_defaults(string text, string full) => Assert.Equal(full, LinkAddress.Parse(text).ToString());

    [Theory]
    [InlineData("COM3", "is not a link")]
    [InlineData("serial://", "names no port")]
    [InlineData("serial://COM3?buad=9600", "not a serial option")]
    [InlineData("serial://COM3?baud=0", "not a serial option")]
    [InlineData("tcp://localhost", "names no port")]
    [InlineData("tcp://localhost:70000", "port from 1 to 65535")]
    [InlineData("mqtt://localhost", "cannot be a topic")]
    [InlineData("mqtt://localhost/lab/+", "cannot be a topic")]
    [InlineData("mqtt://localhost/lab/#", "cannot be a topic")]
    [InlineData("mqtt://localhost/$SYS/coil", "cannot be a topic")]
    public void A_bad_link_is_refused(string text, string complaint) =>
        Assert.Contains(complaint, Assert.Throws<InputException>(() => LinkAddress.Parse(text)).Message, StringComparison.Ordinal);

    [Fact]
    public void A_password_in_a_link_is_refused_and_not_repeated() => Assert.DoesNotContain(
        "secret",
        Assert.Throws<InputException>(() => LinkAddress.Parse("mqtt://me:secret@localhost/lab")).Message,
        StringComparison.Ordinal);
}
