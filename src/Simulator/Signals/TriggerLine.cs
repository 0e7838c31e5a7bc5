namespace Bridge.Simulator.Signals;

/// <summary>
/// The one trigger cable. It carries a level, so whatever changes its idle level sends an edge, and a pulse of the wrong
/// polarity starts an instrument late. Use it under the rack's lock.
/// </summary>
/// <param name="restsHigh">Its level while no generator drives it.</param>
internal sealed class TriggerLine(bool restsHigh)
{
    private readonly Dictionary<object, bool> _drivers = [];

    /// <summary>The new level, and the time of the edge.</summary>
    public event Action<bool, long>? Edge;

    /// <summary>The level between pulses. Where two outputs disagree, low wins.</summary>
    public bool IsHigh => _drivers.Count == 0 ? restsHigh : !_drivers.ContainsValue(false);

    /// <summary>Makes an output hold the line at a level, or with null lets go of it.</summary>
    public void Drive(object driver, bool? high, long timeNs)
    {
        bool before = IsHigh;
        if (high is { } level)
        {
            _drivers[driver] = level;
        }
        else
        {
            _drivers.Remove(driver);
        }

        if (IsHigh != before)
        {
            Edge?.Invoke(IsHigh, timeNs);
        }
    }

    public void Pulse(long timeNs, long widthNs)
    {
        bool idle = IsHigh;
        Edge?.Invoke(!idle, timeNs);
        Edge?.Invoke(idle, timeNs + widthNs);
    }
}
