using Bridge.DeviceGateway.Client;
using Bridge.Waveforms;

namespace Bridge.WebConsole;

/// <summary>Keeps the last few of something large, under ids that mean nothing to any other gateway.</summary>
internal sealed class Recent<T>(string what)
{
    private const int Kept = 4;
    private readonly List<(string Id, T Item)> _items = [];

    public string Add(T item)
    {
        lock (_items)
        {
            _items.Insert(0, (GatewayClient.NewRequestId(), item));
            if (_items.Count > Kept)
            {
                _items.RemoveAt(Kept);
            }

            return _items[0].Id;
        }
    }

    public T Find(string id)
    {
        lock (_items)
        {
            int index = _items.FindIndex(entry => entry.Id == id);
            return index >= 0 ? _items[index].Item : throw new InputException($"The gateway no longer holds this {what}. Choose it again.");
        }
    }
}
