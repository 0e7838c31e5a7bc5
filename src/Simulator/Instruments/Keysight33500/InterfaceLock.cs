namespace Bridge.Simulator.Instruments.Keysight33500;

/// <summary>
/// The SYSTem:LOCK subsystem, as Keysight's guides to its LAN instruments give it (Truevolt guide, pp. 249-250; 34980A reference).
/// A lock belongs to a computer's address, requests nest, and a lock goes with the connection that asked for it.
/// </summary>
internal sealed class InterfaceLock
{
    private readonly List<Session> _requests = [];

    public string Owner => _requests.Count == 0 ? "NONE" : NameOf(_requests[0]);

    public static string NameOf(Session? session) => session is null ? "USB" : $"LAN{session.Computer}";

    public bool Excludes(Session? session) => session is not null && _requests.Count > 0 && _requests[0].Computer != session.Computer;

    public bool Request(Session? session)
    {
        if (session is null || Excludes(session))
        {
            return false;
        }

        _requests.Add(session);
        return true;
    }

    public void Release(Session? session)
    {
        if (session is not null && _requests.Count > 0 && !Excludes(session))
        {
            _requests.RemoveAt(_requests.Count - 1);
        }
    }

    public void Disconnect(Session session) => _requests.RemoveAll(request => request == session);

    public void Clear() => _requests.Clear();
}
