using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Bridge.DeviceGateway.Journal;

/// <summary>
/// A lock on the journal itself, which a second writer meets under any name: a hard link, or the name that it was moved to.
/// It covers one byte beyond those that SQLite locks, so that readers pass. It is taken on 64-bit Linux only.
/// </summary>
internal static class WriterLock
{
    // F_OFD_SETLK, F_WRLCK and EAGAIN in fcntl(2). Such a lock belongs to the handle, so SQLite's unlocking leaves it alone.
    private const int SetLock = 37;
    private const short Exclusive = 1;
    private const int HeldByAnother = 11;
    private const long LockedByte = 1L << 62;

    /// <summary>Null where there is no such lock, or the file cannot be opened, which SQLite then explains.</summary>
    /// <exception cref="IOException">Another writer has the file.</exception>
    public static SafeFileHandle? Take(string path)
    {
        if (!OperatingSystem.IsLinux() || !Environment.Is64BitProcess || Open(path) is not { } file)
        {
            return null;
        }

        var range = new LockedRange { Type = Exclusive, Start = LockedByte, Length = 1 };
        if (fcntl(file, SetLock, ref range) != 0 && Marshal.GetLastPInvokeError() == HeldByAnother)
        {
            file.Dispose();
            throw new IOException("it is being written under another name");
        }

        return file;
    }

    private static SafeFileHandle? Open(string path)
    {
        try
        {
            return File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    [DllImport("libc", SetLastError = true)]
    private static extern int fcntl(SafeFileHandle file, int command, ref LockedRange range);

    // struct flock.
    [StructLayout(LayoutKind.Sequential)]
    private struct LockedRange
    {
        public short Type;
        public short Whence;
        public long Start;
        public long Length;
        public int Process;
    }
}
