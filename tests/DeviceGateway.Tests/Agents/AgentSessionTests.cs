using System.IO.Hashing;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Agents;
using Bridge.DeviceGateway.Drivers;
using Bridge.DeviceGateway.Mqtt;
using Bridge.DeviceGateway.Registry;
using Microsoft.Extensions.Time.Testing;

namespace Bridge.DeviceGateway.Tests.Agents;

public sealed class AgentSessionTests : IAsyncDisposable
{
    private static readonly Driver Generator = DriverRegistry.Find("keysight-33500")!;
    private static readonly OutputLimits Limits = new(0, 6, 0);
    private static readonly byte[] Ramp = TableBytes.Encode(Table.FromLevels(Generator.Capabilities, Limits, 1000, [1, 2, 3, 1]));
    private readonly FakeTimeProvider _clock = new();
    private readonly Recorder _instrument = new();
    private readonly AgentSession _session;
    private readonly string _id;
    private long _seq;

    public AgentSessionTests()
    {
        var guarded = new GuardedInstrument(_instrument, Generator, Limits, TimeProvider.System);
        _session = new AgentSession(new AgentOperations(guarded, Generator.Capabilities, Limits.Safe), _clock, _ => { });
        _id = _session.Offer;
    }

    [Fact]
    public async Task A_repeated_request_is_answered_again_and_acts_once()
    {
        await AskAsync(new Request("hello"));
        Assert.Null((await UploadAsync(Ramp)).Fault);

        var again = await SendAsync(new Request("upload") { Session = _id, Seq = _seq });

        Assert.Null(again!.Fault);
        Assert.Single(_instrument.Tables);
    }

    [Fact]
    public async Task Slow_work_says_so_and_gives_way_to_a_request_to_go_safe()
    {
        await AskAsync(new Request("hello"));
        _instrument.Stalls = true;
        var overtaken = AskAsync(new Request("state"));

        Assert.Null(await SendAsync(new Request("state") { Session = _id, Seq = _seq }));
        Assert.Null((await AskAsync(new Request("safe"))).Fault);
        Assert.False(overtaken.IsCompleted);
    }

    [Fact]
    public async Task Pings_keep_a_session_open_and_only_its_own()
    {
        await AskAsync(new Request("hello") { SilenceMs = 1000 });
        foreach (var (pinger, fault) in new[] { (_id, null), ("another", Protocol.Stale) })
        {
            _clock.Advance(TimeSpan.FromMilliseconds(900));
            _session.Handle(new Request("ping") { Session = pinger }, [], _ => Assert.Fail("A ping gets no reply."));
            _clock.Advance(TimeSpan.FromMilliseconds(900));
            Assert.Equal(fault, (await AskAsync(new Request("identify"))).Fault);
        }
    }

    [Fact]
    public async Task A_piece_or_a_table_with_a_wrong_checksum_goes_no_further()
    {
        await AskAsync(new Request("hello"));
        await AskAsync(new Request("begin") { Bytes = Ramp.Length, Crc32 = 1 });

        Assert.Equal("garbled", (await AskAsync(new Request("piece") { At = 0, Data = Ramp, Crc32 = 1 })).Fault);
        Assert.Null((await AskAsync(new Request("piece") { At = 0, Data = Ramp, Crc32 = Crc32.HashToUInt32(Ramp) })).Fault);
        Assert.Equal("garbled", (await AskAsync(new Request("upload"))).Fault);
        Assert.Equal("refused", (await AskAsync(new Request("begin") { Bytes = 24 + (8 * 1_000_001), Crc32 = 1 })).Fault);
        Assert.Empty(_instrument.Tables);
    }

    [Fact]
    public async Task Fuzzed_requests_and_tables_are_answered_and_no_table_outside_the_limits_gets_through()
    {
        var random = new Random(1);
        Request[] shapes =
        [
            new("begin") { Bytes = Ramp.Length, Crc32 = 7 },
            new("piece") { At = 0, Data = Ramp, Crc32 = Crc32.HashToUInt32(Ramp) },
            new("arm") { Source = "software", Edge = "rising" },
            new("verify") { Crc32 = 7 },
        ];
        await AskAsync(new Request("hello"));
        for (int round = 0; round < 5000; round++)
        {
            byte[] payload = Mangler.Mangle(Protocol.Write(shapes[round % shapes.Length]), random);
            if (Protocol.Read<Request>(MqttConnection.Message("any", payload)) is { } request)
            {
                Assert.NotEqual("link", (await AskAsync(request)).Fault);
            }

            // With the right checksums, so that the damage reaches the table's check. A defect would show as the fault "link".
            byte[] table = [.. Ramp];
            random.NextBytes(table.AsSpan(random.Next(table.Length - 1), 2));
            Assert.NotEqual("link", (await UploadAsync(table)).Fault);
        }

        Assert.InRange(_instrument.Tables.Count, 100, 4900);
        Assert.All(
            _instrument.Tables,
            table => Assert.All(table.Steps, step => Assert.InRange(table.Offset + (table.Scale * step.Code), -1e-9, 6 + 1e-9)));
    }

    public ValueTask DisposeAsync() => _session.DisposeAsync();

    private async Task<Reply> UploadAsync(byte[] table)
    {
        await AskAsync(new Request("begin") { Bytes = table.Length, Crc32 = Crc32.HashToUInt32(table) });
        await AskAsync(new Request("piece") { At = 0, Data = table, Crc32 = Crc32.HashToUInt32(table) });
        return await AskAsync(new Request("upload"));
    }

    private async Task<Reply> AskAsync(Request request) => (await SendAsync(request with { Session = _id, Seq = ++_seq }))!;

    private Task<Reply?> SendAsync(Request request)
    {
        var reply = new TaskCompletionSource<Reply?>(TaskCreationOptions.RunContinuationsAsynchronously);
        _session.Handle(request, BitConverter.GetBytes(request.Seq!.Value), reply.SetResult);
        return reply.Task;
    }

    private sealed class Recorder : IInstrument
    {
        public List<Table> Tables { get; } = [];

        public bool Stalls { get; set; }

        public Task<string> ConnectAsync(CancellationToken cancellation) => Task.FromResult("recorder");

        public Task UploadAsync(Table table, CancellationToken cancellation)
        {
            Tables.Add(table);
            return Task.CompletedTask;
        }

        public Task<string> VerifyAsync(Table table, CancellationToken cancellation) => Task.FromResult("nothing");

        public Task ArmAsync(Trigger trigger, CancellationToken cancellation) => Task.CompletedTask;

        public Task TriggerAsync(CancellationToken cancellation) => Task.CompletedTask;

        public async Task<PlayState> ReadStateAsync(CancellationToken cancellation)
        {
            await Task.Delay(Stalls ? Timeout.Infinite : 0, cancellation);
            return PlayState.Idle;
        }

        public Task DisarmAsync(CancellationToken cancellation) => Task.CompletedTask;

        public Task MakeSafeAsync(CancellationToken cancellation) => Task.CompletedTask;

        public ValueTask DisposeAsync() => default;
    }
}
