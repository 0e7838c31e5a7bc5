using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Monitoring;
using Bridge.Protos.V1;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace Bridge.DeviceGateway.Journal;

/// <summary>The running gateway's journal. A write that fails stops arming, and a shot's outcome is kept until it can be written.</summary>
internal sealed class ShotJournal(JournalDatabase database, StatusBoard status, Telemetry telemetry)
{
    private readonly Lock _gate = new();
    private readonly JournalWriter _writer = new(database);
    private readonly Queue<Action<JournalWriter>> _unwritten = new();
    private readonly Dictionary<string, long> _safeAfter = [];
    private bool _failed;

    public JournalReader Reader { get; } = new(database);

    /// <summary>For what must be on the disk, where people will look for it, before the gateway goes on.</summary>
    /// <exception cref="JournalException">It is not.</exception>
    public void Write(Action<JournalWriter> write)
    {
        if (FindAbsence() is { } absence)
        {
            throw new JournalException(absence);
        }

        WriteInOrder(write);
    }

    /// <summary>For what happens whether or not it can be recorded, as going safe does. A journal that was moved still gets it.</summary>
    public void WriteOrKeep(Action<JournalWriter> write)
    {
        lock (_gate)
        {
            if (!TryWrite(write))
            {
                _unwritten.Enqueue(write);
            }
        }

        FindAbsence();
    }

    public bool TryWrite(Action<JournalWriter> write)
    {
        try
        {
            WriteInOrder(write);
            return true;
        }
        catch (JournalException)
        {
            return false;
        }
    }

    /// <summary>Records that an output is safe, so that a later start that fails need not warn of it.</summary>
    public void NoteSafe(string device)
    {
        long shotId = status.Current.Shot?.Id ?? 0;
        lock (_gate)
        {
            bool noted = _safeAfter.TryGetValue(device, out long earlier) && earlier == shotId;
            if (!noted && TryWrite(writer => writer.MarkSafe(device)))
            {
                _safeAfter[device] = shotId;
            }
        }
    }

    /// <summary>Looks whether the journal is still in its place. If not, says why, and nothing is armed until it is back.</summary>
    public string? FindAbsence()
    {
        lock (_gate)
        {
            string? absence = database.FindAbsence();
            status.SetJournalAbsence(absence);
            return absence;
        }
    }

    /// <summary>After a failure, allows arming again if the disk now takes what was kept, and more.</summary>
    public void Recover()
    {
        lock (_gate)
        {
            if (_failed && TryWrite(writer => writer.Probe()))
            {
                _failed = false;
                status.SetJournalProblem(null);
            }
        }
    }

    /// <summary>Closes the record of any shot that the last run of the gateway left open.</summary>
    public void MarkInterrupted(Timestamp now)
    {
        foreach (var shot in Reader.Unfinished())
        {
            string reason = $"The gateway died while the shot was {shot.State.Word()}.";
            (shot.State, shot.Reason, shot.UpdateTime) = (ShotState.Interrupted, reason, now);
            WriteOrKeep(writer => writer.Update(shot, [new ShotEvent { Time = now, State = shot.State, Text = reason }]));
            status.Update(current => current.Shot = shot);
            telemetry.FoundInterrupted(shot.Id);
        }
    }

    /// <summary>The shot of an earlier request with this id, or null for a new request.</summary>
    public long? Repeats(RequestStamp request) => Reader.Request(request.Id) switch
    {
        null => null,
        var (stamp, shotId) when stamp == request => shotId,
        _ => throw new GatewayException(
            StatusCode.InvalidArgument, Reasons.RequestIdReused, "This request_id belongs to another request. Use a new UUID for each."),
    };

    /// <summary>The status comes first, since it is ahead of a journal that has failed.</summary>
    public Shot? Find(long id) => status.Current.Shot is { } latest && latest.Id == id ? latest : Reader.Shot(id);

    private void WriteInOrder(Action<JournalWriter> write)
    {
        lock (_gate)
        {
            try
            {
                for (; _unwritten.TryPeek(out var earlier); _unwritten.Dequeue())
                {
                    earlier(_writer);
                }

                write(_writer);
            }
            catch (JournalException error) when (!_failed)
            {
                _failed = true;
                telemetry.JournalFailed(error.Message);
                status.SetJournalProblem(error.Message);
                throw;
            }
        }
    }
}
