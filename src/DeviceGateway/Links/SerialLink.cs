using System.IO.Ports;
using Bridge.Apparatus.Instruments;

namespace Bridge.DeviceGateway.Links;

/// <summary>A serial port as a stream that can always be disposed, even after its device was unplugged.</summary>
internal sealed class SerialLink : Stream
{
    /// <summary>How much the system may still hold when a write has returned.</summary>
    public const int BufferBytes = 4096;

    private readonly SerialPort _port;
    private readonly Stream _stream;
    private readonly DsrHandshake? _handshake;

    private SerialLink(SerialPort port, bool waitsForDsr)
    {
        _port = port;
        _stream = port.BaseStream;
        _handshake = waitsForDsr ? new DsrHandshake(_stream, ReadDsr) : null;
    }

    public override bool CanRead => true;

    public override bool CanWrite => true;

    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    /// <summary>Ten bits a byte. Waiting for DSR sends a few bytes at a time, which may be slower.</summary>
    public static double BytesPerSecond(SerialAddress address) =>
        address.Handshake == SerialHandshake.DtrDsr ? Math.Min(address.Baud / 10.0, DsrHandshake.LeastBytesPerSecond) : address.Baud / 10.0;

    public static SerialLink Open(SerialAddress address)
    {
        bool waitsForDsr = address.Handshake == SerialHandshake.DtrDsr;
        var port = new SerialPort(address.Port, address.Baud, Parity.None, 8, StopBits.One)
        {
            Handshake = address.Handshake == SerialHandshake.RtsCts ? Handshake.RequestToSend : Handshake.None,
        };
        try
        {
            port.Open();
            RaiseDtr(port);
            if (waitsForDsr)
            {
                RequireDsr(port);
            }

            return new SerialLink(port, waitsForDsr);
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException or UnauthorizedAccessException)
        {
            port.Dispose();
            string cause = (error.InnerException ?? error).Message.TrimEnd('.');
            throw new IOException($"{cause}. Check the port's name and permissions, and that no other program holds it.", error);
        }
    }

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        _stream.ReadAsync(buffer, cancellationToken);

    // A cancelled write makes the port hang when it is closed, so the caller stops waiting and the write goes on.
    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        var writing = _handshake?.WriteAsync(buffer, cancellationToken) ?? _stream.WriteAsync(buffer, CancellationToken.None).AsTask();
        return new ValueTask(writing.WaitAsync(cancellationToken));
    }

    public override int Read(byte[] buffer, int offset, int count) => _stream.Read(buffer, offset, count);

    public override void Write(byte[] buffer, int offset, int count) => _stream.Write(buffer, offset, count);

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            // Closing can block for ever if a write met an unplugged device. That must cost a thread, not the gateway.
            var closing = new Thread(ClosePort) { IsBackground = true, Name = $"Closing {_port.PortName}" };
            closing.Start();
            closing.Join(TimeSpan.FromMilliseconds(500));
        }

        base.Dispose(disposing);
    }

    // USB serial firmware commonly sends nothing until DTR is up.
    private static void RaiseDtr(SerialPort port)
    {
        try
        {
            port.DtrEnable = true;
        }
        catch (IOException)
        {
            // A pseudo-terminal has no such line.
        }
    }

    private static void RequireDsr(SerialPort port)
    {
        try
        {
            _ = port.DsrHolding;
        }
        catch (IOException error)
        {
            port.Dispose();
            throw new IOException("The port has no DSR line. Use an adapter that has one, or another handshake.", error);
        }
    }

    private bool ReadDsr() => _port.IsOpen ? _port.DsrHolding : throw new IOException("The port was closed.");

    private void ClosePort()
    {
        try
        {
            _port.Dispose();
        }
        catch (Exception error) when (error is IOException or InvalidOperationException or UnauthorizedAccessException)
        {
            // The device is gone, and the port with it.
        }
    }
}
