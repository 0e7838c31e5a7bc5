using Bridge.DeviceGateway.Links;

namespace Bridge.Hil.Campaign;

/// <summary>
/// The product's two clocks. It keeps its own time-outs, and these pass quickly only while a fault is waited out, so a busy machine
/// adds few to those of the seed.
/// </summary>
internal sealed class Clocks : IDisposable
{
    private const int Hurry = 12;

    // An armed gateway bears only a second of silence, which a fault that it should ride out must not use up.
    private const int Trot = 4;

    /// <summary>How long a reply's time-out really takes while a fault is waited out.</summary>
    public static readonly TimeSpan HurriedTimeout = new DriverContext().ReplyTimeout / Hurry;

    private volatile Func<bool> _isArmed = () => false;
    private volatile bool _linksHurry;
    private volatile bool _gatewayHurries;
    private volatile bool _linksStand;

    public Clocks()
    {
        Links = new TickingClock(LinkPace) { LongestPause = TimeSpan.FromMilliseconds(50) };
        Gateway = new TickingClock(GatewayPace);
    }

    /// <summary>The time in which replies are late.</summary>
    public TickingClock Links { get; }

    /// <summary>The time of leases, polls, the interlock and the wait for a trigger. It stops when the other does.</summary>
    public TickingClock Gateway { get; }

    public Func<bool> IsArmed { get => _isArmed; set => _isArmed = value; }

    public bool LinksHurry { get => _linksHurry; set => _linksHurry = value; }

    public bool GatewayHurries { get => _gatewayHurries; set => _gatewayHurries = value; }

    public bool LinksStand { get => _linksStand; set => _linksStand = value; }

    public void Dispose()
    {
        Links.Dispose();
        Gateway.Dispose();
    }

    private int LinkPace() => this switch
    {
        { LinksStand: true } => 0,
        { LinksHurry: false } => 1,
        _ => IsArmed() ? Trot : Hurry,
    };

    private int GatewayPace() => this switch
    {
        { Links.IsStopped: true } => 0,
        { GatewayHurries: true } => Trot,
        _ => 1,
    };
}
