using System.Text;
using Bridge.DeviceGateway.Links;

namespace Bridge.DeviceGateway.Outputs;

/// <summary>What one link has carried since it was last drained. Of a long exchange it keeps the start and the end.</summary>
internal sealed class TrafficLog
{
    private const int LinesAtEachEnd = 150;
    private const int LongestLine = 200;

    private readonly Lock _gate = new();
    private readonly List<Traffic> _head = [];
    private readonly Queue<Traffic> _tail = new();
    private int _leftOut;

    public void Add(Traffic traffic)
    {
        traffic = traffic.Text.Length > LongestLine ? traffic with { Text = $"{traffic.Text[..LongestLine]}..." } : traffic;
        lock (_gate)
        {
            if (_head.Count < LinesAtEachEnd)
            {
                _head.Add(traffic);
                return;
            }

            _tail.Enqueue(traffic);
            _leftOut += _tail.Count > LinesAtEachEnd && _tail.TryDequeue(out _) ? 1 : 0;
        }
    }

    /// <summary>A line for each message: "&gt;" for what was sent, "&lt;" for a reply.</summary>
    public string Drain()
    {
        static string Line(Traffic traffic) => $"{(traffic.Sent ? '>' : '<')} {traffic.Text}";
        lock (_gate)
        {
            string[] gap = _leftOut > 0 ? [$"({_leftOut} messages left out)"] : [];
            string text = string.Join('\n', [.. _head.Select(Line), .. gap, .. _tail.Select(Line)]);
            _head.Clear();
            _tail.Clear();
            _leftOut = 0;

            // A garbled reply may hold anything, and the journal and the API take only sound text.
            return Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text.Replace('\0', ' ')));
        }
    }
}
