using Bridge.Simulator.Instruments;
using Bridge.Simulator.Signals;

namespace Bridge.Simulator.Response;

/// <summary>Feeds one output to what it drives, between shots too, and reports each broken limit. Use it under the rack's lock.</summary>
internal sealed class OutputWatcher(Rack rack, Trace output, IResponse response)
{
    private const int StepsKept = 20_000;

    private long _cursor;
    private long _timeNs;
    private IncidentKind? _breaking;

    /// <summary>Catches up with the output. The state is then that of the last step, which keeps it free of the callers' timing.</summary>
    public void CatchUp(long nowNs)
    {
        foreach (LevelChange step in output.Read(ref _cursor, nowNs))
        {
            response.Advance((Math.Max(step.TimeNs, _timeNs) - _timeNs) / 1e3);
            _timeNs = Math.Max(step.TimeNs, _timeNs);
            (IncidentKind Kind, string Text)? broken = response.Drive(step.Level);
            if (broken is { } incident && incident.Kind != _breaking)
            {
                rack.Report(_timeNs, incident.Kind, incident.Text);
            }

            _breaking = broken?.Kind;
        }

        output.Forget(_cursor, StepsKept);
    }

    /// <summary>A copy of the response at a time at or after the last step read.</summary>
    public IResponse StateAt(long timeNs)
    {
        IResponse copy = response.Copy();
        copy.Advance(Math.Max(0, timeNs - _timeNs) / 1e3);
        return copy;
    }
}
