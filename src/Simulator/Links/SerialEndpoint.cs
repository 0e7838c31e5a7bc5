using Bridge.Simulator.Instruments;

namespace Bridge.Simulator.Links;

/// <summary>
/// An emulator on a pseudo-terminal. Clients open it through a symbolic link, which outlives an unplugging, while the terminal's
/// own number may pass to another program.
/// </summary>
internal sealed class SerialEndpoint : Endpoint
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("becbridge-");
    private readonly CancellationTokenSource _stopping = new();
    private readonly Lock _gate = new();
    private PseudoTerminal? _terminal;

    public SerialEndpoint(Emulator emulator, Func<Stream, Stream>? wire)
        : base(emulator, wire)
    {
        Link = new Uri($"serial://{PortName}?baud=115200");
        Plug();
    }

    public override Uri Link { get; }

    private string PortName => Path.Combine(_folder.FullName, "tty");

    public override void Unplug()
    {
        lock (_gate)
        {
            if (_terminal is not null)
            {
                File.Delete(PortName);
                _terminal.HangUp();
                _terminal = null;
            }
        }
    }

    public override void Plug()
    {
        lock (_gate)
        {
            if (_terminal is null && !_stopping.IsCancellationRequested)
            {
                _terminal = new PseudoTerminal();
                File.CreateSymbolicLink(PortName, _terminal.DevicePath);
                Serve(_terminal, _terminal.Dispose, _stopping.Token);
            }
        }
    }

    public override void Dispose()
    {
        if (!_stopping.IsCancellationRequested)
        {
            _stopping.Cancel();
            Unplug();
            _folder.Delete(recursive: true);
        }
    }
}
