using Bridge.Simulator.Instruments;

namespace Bridge.Simulator.Links;

/// <summary>A port that an emulator answers on, with a cable that can be pulled. Its link stays the same when it is put back.</summary>
internal abstract class Endpoint(Emulator emulator, Func<Stream, Stream>? wire) : IDisposable
{
    /// <summary>The link, as an apparatus file gives it.</summary>
    public abstract Uri Link { get; }

    /// <summary>A pseudo-terminal where the system has them, and otherwise loopback TCP.</summary>
    /// <param name="emulator">Who answers.</param>
    /// <param name="wire">Wraps the instrument's end of each connection, to pace or to disturb it.</param>
    public static Endpoint Serial(Emulator emulator, Func<Stream, Stream>? wire = null) =>
        PseudoTerminal.IsAvailable ? new SerialEndpoint(emulator, wire) : Tcp(emulator, wire);

    /// <summary>A loopback port that the system picks.</summary>
    public static Endpoint Tcp(Emulator emulator, Func<Stream, Stream>? wire = null) => new TcpEndpoint(emulator, wire);

    /// <summary>The address that the instrument takes this port's callers to have. Another one stands for a second computer.</summary>
    public string Computer { get; set; } = Session.ThisComputer;

    public abstract void Unplug();

    public abstract void Plug();

    public abstract void Dispose();

    /// <summary>Serves a connection on a thread of its own, so that a busy thread pool does not slow the instrument.</summary>
    protected void Serve(Stream stream, Action ended, CancellationToken cancellation)
    {
        void Run()
        {
            try
            {
                emulator.Serve(wire is null ? stream : wire(stream), new Session(Computer), cancellation);
            }
            catch (Exception error) when (error is IOException or ObjectDisposedException or OperationCanceledException)
            {
                // The other end is gone, which an instrument takes no notice of.
            }
            finally
            {
                ended();
            }
        }

        new Thread(Run) { IsBackground = true, Name = emulator.Model }.Start();
    }
}
