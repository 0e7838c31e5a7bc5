using Bridge.DeviceGateway.Links;

namespace Bridge.DeviceGateway.Tests.Links;

public sealed class DsrHandshakeTests
{
    [Fact]
    public async Task An_instrument_that_lowers_its_line_gets_at_most_ten_more_bytes_and_in_the_end_all()
    {
        using var instrument = new SlowInstrument();
        byte[] block = [.. Enumerable.Range(0, 1001).Select(n => (byte)n)];

        await new DsrHandshake(instrument, instrument.IsReady).WriteAsync(block, TestContext.Current.CancellationToken);

        Assert.Equal(block, instrument.ToArray());
        Assert.InRange(instrument.MostWaiting, SlowInstrument.AlmostFull, SlowInstrument.AlmostFull + 10);
    }

    [Fact]
    public async Task A_line_that_stays_low_lets_nothing_out_and_the_wait_can_be_cancelled()
    {
        using var instrument = new MemoryStream();
        using var patience = new CancellationTokenSource();

        var writing = new DsrHandshake(instrument, () => false).WriteAsync(new byte[20], patience.Token);
        await patience.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => writing);
        Assert.Equal(0, instrument.Length);
    }

    /// <summary>Bytes reach it at a flush. It empties its buffer only after it has said three times that it is not ready.</summary>
    private sealed class SlowInstrument : MemoryStream
    {
        public const int AlmostFull = 100;
        private long _arrived;
        private long _taken;
        private int _refusals;

        public long MostWaiting { get; private set; }

        public bool IsReady()
        {
            bool ready = _arrived - _taken < AlmostFull;
            if (!ready && ++_refusals % 3 == 0)
            {
                _taken = _arrived;
            }

            return ready;
        }

        public override void Flush()
        {
            _arrived = Length;
            MostWaiting = Math.Max(MostWaiting, _arrived - _taken);
        }
    }
}
