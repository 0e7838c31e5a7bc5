using Bridge.DeviceGateway.Journal;
using Bridge.Protos.V1;

namespace Bridge.DeviceGateway.Shots;

/// <summary>
/// The ids of recent aborts, kept in memory so that telling a repeat never waits for the disk.
/// A repeat of an older one aborts again, which is the safe side.
/// </summary>
internal sealed class AbortIds
{
    private const int IdsKept = 10_000;

    private readonly Lock _gate = new();
    private readonly HashSet<string> _known = [];
    private readonly Queue<string> _oldestFirst = new();

    public AbortIds(JournalReader journal) => journal.RequestIds(StampOf("").Fingerprint, IdsKept).ForEach(id => Add(id));

    public static RequestStamp StampOf(string id) => RequestStamp.Of(id, new AbortRequest());

    /// <summary>False for a repeat.</summary>
    public bool Add(string id)
    {
        lock (_gate)
        {
            if (!_known.Add(id))
            {
                return false;
            }

            _oldestFirst.Enqueue(id);
            if (_oldestFirst.Count > IdsKept)
            {
                _known.Remove(_oldestFirst.Dequeue());
            }

            return true;
        }
    }
}
