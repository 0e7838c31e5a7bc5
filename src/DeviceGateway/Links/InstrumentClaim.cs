using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Errors;
using Bridge.Waveforms;

namespace Bridge.DeviceGateway.Links;

/// <summary>
/// Keeps a second gateway or agent on this computer away from an instrument, before it sends a byte. It is a locked file named
/// after the link, so the system frees it when its holder dies. A note beside it says who the holder is.
/// </summary>
internal sealed class InstrumentClaim : IDisposable
{
    private static readonly TimeSpan LongestLookUp = TimeSpan.FromSeconds(1);

    private readonly FileStream _lock;
    private readonly string _notePath;
    private readonly string _holder;

    private InstrumentClaim(FileStream locked, string notePath, string holder)
    {
        _lock = locked;
        _notePath = notePath;
        _holder = holder;
    }

    /// <summary>The same for every user, which the temporary folder of a process is not.</summary>
    public static string SharedFolder =>
        OperatingSystem.IsWindows() ? Environment.GetFolderPath(Environment.SpecialFolder.CommonApplicationData) : "/tmp";

    /// <summary>Null, with a warning, where the folder takes no file. That must not keep an output from being made safe.</summary>
    /// <exception cref="InstrumentException">Another holds the instrument.</exception>
    public static InstrumentClaim? Take(string folder, LinkAddress link, string holder, Action<string>? warn = null)
    {
        string path = PathOf(folder, link);
        try
        {
            var claim = new InstrumentClaim(Lock($"{path}.lock"), $"{path}.txt", holder);
            claim.WriteNote(ReadNote(claim._notePath).Level);
            return claim;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            if (error is IOException && File.Exists($"{path}.lock"))
            {
                string other = ReadNote($"{path}.txt").Holder;
                throw new InstrumentException(
                    InstrumentFault.Taken, $"The instrument at {link} is in use by {other}. Stop that first, or check the link.", error);
            }

            warn?.Invoke(
                $"The instrument at {link} could not be claimed ({error.Message.TrimEnd('.')}), "
                + $"so a second gateway or agent on this computer may not be refused. Check {folder}.");
            return null;
        }
    }

    /// <summary>The level that a holder noted and never took back, if it has died since. Otherwise null.</summary>
    public static string? LevelLeftBehind(string folder, LinkAddress link)
    {
        string path = PathOf(folder, link);
        try
        {
            Lock($"{path}.lock").Dispose();
            return ReadNote($"{path}.txt").Level;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    public static string NotePath(string folder, LinkAddress link) => $"{PathOf(folder, link)}.txt";

    /// <summary>Notes the output's level in words, or null once it is safe.</summary>
    public void WriteNote(string? level)
    {
        try
        {
            File.WriteAllLines(_notePath, level is null ? [_holder] : [_holder, level]);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The claim holds without its note.
        }
    }

    public void Dispose()
    {
        try
        {
            if (ReadNote(_notePath).Level is null)
            {
                File.Delete(_notePath);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Another user's note stays, and does no harm.
        }

        _lock.Dispose();
    }

    // Reading is enough to lock, so one that another user left behind still serves.
    private static FileStream Lock(string path)
    {
        FileStream Open(FileMode mode) => new(path, mode, FileAccess.Read, FileShare.None, bufferSize: 0, FileOptions.DeleteOnClose);
        try
        {
            // With fs.protected_regular, Linux refuses another user's file in /tmp to whoever offers to create it.
            return Open(FileMode.Open);
        }
        catch (FileNotFoundException)
        {
            return Open(FileMode.OpenOrCreate);
        }
    }

    private static (string Holder, string? Level) ReadNote(string path)
    {
        string[] lines = [];
        try
        {
            lines = File.ReadAllLines(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // There is none.
        }

        return (lines.FirstOrDefault() ?? "another gateway or agent on this computer", lines.ElementAtOrDefault(1));
    }

    private static string PathOf(string folder, LinkAddress link)
    {
        string place = link switch
        {
            SerialAddress serial => serial.Port.StartsWith('/') ? RealPath.Of(serial.Port) : serial.Port.ToUpperInvariant(),
            TcpAddress tcp => $"{OneName(tcp.Host)}:{tcp.Port}",
            MqttAddress mqtt => $"{OneName(mqtt.Host)}:{mqtt.Port}/{mqtt.Topic}",
            _ => $"{link}",
        };
        return Path.Combine(folder, $"becbridge-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(place)), 0, 12)}");
    }

    // Two files may call one instrument by its name and by its address.
    private static string OneName(string host)
    {
        try
        {
            IPAddress[] addresses = IPAddress.TryParse(host, out var literal)
                ? [literal]
                : Dns.GetHostAddressesAsync(host).WaitAsync(LongestLookUp).GetAwaiter().GetResult();
            var first = addresses.OrderBy(address => address.AddressFamily).ThenBy(address => $"{address}").First();
            return $"{(first.Equals(IPAddress.IPv6Loopback) ? IPAddress.Loopback : first)}";
        }
        catch (Exception error) when (error is SocketException or TimeoutException or InvalidOperationException)
        {
            return host.ToLowerInvariant();
        }
    }
}
