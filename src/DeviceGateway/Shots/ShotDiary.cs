using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Journal;
using Bridge.Protos.V1;

namespace Bridge.DeviceGateway.Shots;

/// <summary>Moves one shot through its states. Each move is in the journal before anybody sees it or acts on it.</summary>
internal sealed class ShotDiary(ShotContext context, Shot first)
{
    private readonly Lock _gate = new();
    private readonly List<ShotEvent> _unwritten = [];
    private long _enteredAt = context.Clock.GetTimestamp();
    private volatile Shot _shot = first;

    public Shot Shot => _shot;

    /// <summary>Adds a line to the next entry.</summary>
    public void Note(string device, string text)
    {
        lock (_gate)
        {
            _unwritten.Add(new ShotEvent { Time = context.Now, State = _shot.State, Device = device, Text = text });
        }
    }

    /// <summary>A move that must not happen unless it is recorded.</summary>
    /// <exception cref="JournalException">It was not recorded, and has not happened.</exception>
    public void Move(ShotState to, Fired? fired = null, RequestStamp? request = null) =>
        Record(to, fired, "", request, context.Journal.Write);

    /// <summary>A move towards the end, which a failed journal cannot hold up.</summary>
    public void MoveRegardless(ShotState to, Fired fired, string reason = "") =>
        Record(to, fired, reason, null, context.Journal.WriteOrKeep);

    private void Record(ShotState to, Fired? fired, string reason, RequestStamp? request, Action<Action<JournalWriter>> write)
    {
        lock (_gate)
        {
            var from = _shot.State;
            if (from != to && !from.CanMoveTo(to))
            {
                throw new InvalidOperationException($"A shot cannot go from {from} to {to}.");
            }

            foreach (var output in context.Outputs.Both)
            {
                if (output.Traffic.Drain() is { Length: > 0 } traffic)
                {
                    Note(output.Name, traffic);
                }
            }

            var next = new Shot(_shot) { State = to, Fired = fired ?? _shot.Fired, Reason = reason, UpdateTime = context.Now };
            ShotEvent[] events = from == to
                ? [.. _unwritten]
                : [.. _unwritten, new() { Time = next.UpdateTime, State = to, Text = reason }];
            write(writer => writer.Update(next, events, request));
            _unwritten.Clear();
            _shot = next;
            if (from != to)
            {
                context.Telemetry.Moved(next, from, context.Clock.GetElapsedTime(_enteredAt));
                _enteredAt = context.Clock.GetTimestamp();
            }

            context.Status.Update(
                status => status.Shot = new Shot(next) { HasMeasurement = status.Shot?.Id == next.Id && status.Shot.HasMeasurement });
        }
    }
}
