namespace Bridge.DeviceGateway.Links;

/// <summary>
/// The DTR/DSR handshake, which neither .NET nor Linux offers. An instrument whose buffer fills lowers its DTR, which is our DSR, and
/// takes only a few more bytes. So bytes go out a few at a time, and each few have left before the line is looked at again.
/// </summary>
/// <param name="port">Its <see cref="Stream.Flush"/> returns when the bytes have left.</param>
/// <param name="isReady">Reads DSR.</param>
internal sealed class DsrHandshake(Stream port, Func<bool> isReady)
{
    /// <summary>What time-outs allow for: one piece in each 8 ms.</summary>
    public const double LeastBytesPerSecond = 1000;

    private const int PieceBytes = 8;

    public async Task WriteAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellation)
    {
        for (int sent = 0; sent < bytes.Length; sent += PieceBytes)
        {
            cancellation.ThrowIfCancellationRequested();
            while (!isReady())
            {
                await Task.Delay(1, cancellation);
            }

            await port.WriteAsync(bytes.Slice(sent, Math.Min(PieceBytes, bytes.Length - sent)), CancellationToken.None);
            await Task.Run(port.Flush, CancellationToken.None);
        }
    }
}
