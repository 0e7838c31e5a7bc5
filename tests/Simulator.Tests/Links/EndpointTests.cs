using System.Net.Sockets;
using System.Text;
using Bridge.Simulator.Links;
using MQTTnet;

namespace Bridge.Simulator.Tests.Links;

public sealed class EndpointTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Requests_may_arrive_in_pieces_and_a_cable_may_be_pulled_and_put_back(bool serial)
    {
        var bench = new TestBench();
        using Endpoint port = serial ? Endpoint.Serial(bench.Simulator.Lattice) : Endpoint.Tcp(bench.Simulator.Lattice);
        using (Stream first = Open(port.Link))
        {
            Assert.Equal("OK: CH1 mode now SIFTABLE (TSB)", Ask(first, "MODE,1,TSB\r\n"));
            port.Unplug();
            Assert.Equal(-1, Next(first));
        }

        port.Plug();
        using Stream second = Open(port.Link);
        Assert.Equal("SIFTABLE (TSB)", Ask(second, "MODE,1\r\n"));
    }

    [Fact]
    public async Task The_broker_comes_back_on_its_port()
    {
        await using EmbeddedBroker broker = await EmbeddedBroker.StartAsync();
        Uri link = broker.Link("a");

        await broker.RestartAsync();

        using IMqttClient client = new MqttClientFactory().CreateMqttClient();
        MqttClientOptions options = new MqttClientOptionsBuilder().WithTcpServer(link.Host, link.Port).Build();
        Assert.Equal(
            MqttClientConnectResultCode.Success, (await client.ConnectAsync(options, TestContext.Current.CancellationToken)).ResultCode);
    }

    private static Stream Open(Uri link) => link.Scheme == "tcp"
        ? new TcpClient(link.Host, link.Port) { NoDelay = true }.GetStream()
        : new FileStream(link.AbsolutePath, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite, bufferSize: 0);

    private static int Next(Stream stream)
    {
        try
        {
            return stream.ReadByte();
        }
        catch (IOException)
        {
            return -1;
        }
    }

    private static string Ask(Stream stream, string request)
    {
        Array.ForEach(Encoding.ASCII.GetBytes(request), stream.WriteByte);
        var reply = new StringBuilder();
        for (int next; (next = Next(stream)) is not (-1 or '\n');)
        {
            reply.Append((char)next);
        }

        return reply.ToString().TrimEnd('\r');
    }
}
