using System.Runtime.InteropServices;

namespace Bridge.Simulator.Signals;

/// <summary>A level, and the time from which it holds.</summary>
internal readonly record struct LevelChange(long TimeNs, double Level);

/// <summary>
/// One output as a staircase in time: what it has done, and what it will do if left alone. Levels that last no time are kept,
/// since a clock that stands still must not hide a glitch.
/// </summary>
internal sealed class Trace
{
    private readonly List<LevelChange> _steps = [new LevelChange(long.MinValue, 0)];
    private long _forgotten;

    /// <summary>Drops what was planned after the given time.</summary>
    public void CutAt(long timeNs)
    {
        int keep = IndexAt(timeNs) + 1;
        _steps.RemoveRange(keep, _steps.Count - keep);
    }

    /// <summary>Adds a level at or after the last one.</summary>
    public void Add(long timeNs, double level)
    {
        if (level != _steps[^1].Level)
        {
            _steps.Add(new LevelChange(Math.Max(timeNs, _steps[^1].TimeNs), level));
        }
    }

    public double LevelAt(long timeNs) => _steps[IndexAt(timeNs)].Level;

    /// <summary>The level at the given time, and every later step.</summary>
    public LevelChange[] From(long timeNs)
    {
        LevelChange[] steps = CollectionsMarshal.AsSpan(_steps)[IndexAt(timeNs)..].ToArray();
        steps[0] = steps[0] with { TimeNs = timeNs };
        return steps;
    }

    /// <summary>The steps up to the given time that a reader has not seen yet. It counts those that it has in the cursor.</summary>
    public LevelChange[] Read(ref long cursor, long untilNs)
    {
        int first = Math.Min((int)(cursor - _forgotten), _steps.Count);
        int count = Math.Max(0, IndexAt(untilNs) + 1 - first);
        cursor = _forgotten + first + count;
        return CollectionsMarshal.AsSpan(_steps).Slice(first, count).ToArray();
    }

    /// <summary>Bounds the memory of a long run: keeps at least the given number of steps before a reader's cursor.</summary>
    public void Forget(long cursor, int keep)
    {
        int surplus = (int)(cursor - _forgotten) - keep;
        if (surplus > keep)
        {
            _steps.RemoveRange(0, surplus);
            _forgotten += surplus;
        }
    }

    /// <summary>Every step that is remembered.</summary>
    public LevelChange[] ToArray() => [.. _steps];

    private int IndexAt(long timeNs)
    {
        int low = 0;
        int high = _steps.Count - 1;
        while (low < high)
        {
            int middle = (low + high + 1) / 2;
            (low, high) = _steps[middle].TimeNs <= timeNs ? (middle, high) : (low, middle - 1);
        }

        return low;
    }
}
