using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Bridge.Simulator.Links;

/// <summary>The instrument's end of a Linux pseudo-terminal. Reads and writes block until <see cref="HangUp"/>.</summary>
internal sealed class PseudoTerminal : Stream
{
    private const int OpenFlags = 0x2 | 0x100 | 0x800 | 0x80000; // O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC
    private const short PollIn = 1;
    private const short PollOut = 4;
    private const uint NotExclusive = 0x540D; // TIOCNXCL
    private const int PollMs = 100;

    private readonly SafeFileHandle _master;

    // Held open so that the terminal keeps its settings, and reads do not fail, between two clients.
    private readonly SafeFileHandle _slave;
    private readonly Lock _gate = new();
    private volatile bool _hungUp;

    public PseudoTerminal()
    {
        _master = new SafeFileHandle(Check(posix_openpt(OpenFlags)), ownsHandle: true);
        var name = new byte[128];
        Check(grantpt(Master));
        Check(unlockpt(Master));
        Check(-ptsname_r(Master, name, name.Length));
        DevicePath = Encoding.ASCII.GetString(name).TrimEnd('\0');
        _slave = new SafeFileHandle(Check(open(name, OpenFlags)), ownsHandle: true);

        var settings = new byte[256];
        Check(tcgetattr(Slave, settings));
        cfmakeraw(settings);
        Check(tcsetattr(Slave, 0, settings));
    }

    public static bool IsAvailable => OperatingSystem.IsLinux() && File.Exists("/dev/ptmx");

    public string DevicePath { get; }

    public override bool CanRead => true;

    public override bool CanWrite => true;

    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    private int Master => (int)_master.DangerousGetHandle();

    private int Slave => (int)_slave.DangerousGetHandle();

    /// <summary>Ends reads and writes. The thread that makes them then disposes the terminal, so that none meets a reused descriptor.</summary>
    public void HangUp()
    {
        lock (_gate)
        {
            _hungUp = true;
            if (!_slave.IsClosed)
            {
                byte wakeUp = 0;
                _ = write(Slave, ref wakeUp, 1);
            }
        }
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        while (Await(PollIn))
        {
            if (read(Master, ref buffer[0], buffer.Length) is > 0 and nint count && !_hungUp)
            {
                return (int)count;
            }
        }

        return 0;
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty && Await(PollOut))
        {
            buffer = buffer[(int)Math.Max(0, write(Master, ref MemoryMarshal.GetReference(buffer), buffer.Length))..];
        }
    }

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        lock (_gate)
        {
            _slave?.Dispose();
            _master?.Dispose();
        }

        base.Dispose(disposing);
    }

    private static int Check(int result) =>
        result >= 0 ? result : throw new IOException($"No pseudo-terminal could be opened: {Marshal.GetLastPInvokeErrorMessage()}");

    private bool Await(short events)
    {
        var request = new PollRequest { Descriptor = Master, Events = events };
        while (!_hungUp && poll(ref request, 1, PollMs) <= 0)
        {
            // A real port forgets a killed client's claim to it. A pseudo-terminal would not.
            _ = ioctl(Slave, NotExclusive);
        }

        return !_hungUp;
    }

    [DllImport("libc", SetLastError = true)]
    private static extern int posix_openpt(int flags);

    [DllImport("libc", SetLastError = true)]
    private static extern int grantpt(int descriptor);

    [DllImport("libc", SetLastError = true)]
    private static extern int unlockpt(int descriptor);

    [DllImport("libc", SetLastError = true)]
    private static extern int ptsname_r(int descriptor, [Out] byte[] name, nint length);

    [DllImport("libc", SetLastError = true)]
    private static extern int open(byte[] path, int flags);

    [DllImport("libc", SetLastError = true)]
    private static extern int tcgetattr(int descriptor, [Out] byte[] settings);

    [DllImport("libc", SetLastError = true)]
    private static extern int tcsetattr(int descriptor, int when, byte[] settings);

    [DllImport("libc")]
    private static extern void cfmakeraw([In, Out] byte[] settings);

    [DllImport("libc")]
    private static extern int ioctl(int descriptor, nuint request);

    [DllImport("libc")]
    private static extern int poll(ref PollRequest requests, nuint count, int timeoutMs);

    [DllImport("libc")]
    private static extern nint read(int descriptor, ref byte buffer, nint count);

    [DllImport("libc")]
    private static extern nint write(int descriptor, ref byte buffer, nint count);

    [StructLayout(LayoutKind.Sequential)]
    private struct PollRequest
    {
        public int Descriptor;
        public short Events;
        public short Returned;
    }
}
