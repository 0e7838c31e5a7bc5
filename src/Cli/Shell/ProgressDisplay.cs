using static System.FormattableString;

namespace Bridge.Cli.Shell;

/// <summary>Progress with the time left: one line that redraws on a screen, and a plain line every few seconds in a log.</summary>
internal sealed class ProgressDisplay : IProgress<double>, IDisposable
{
    private const int BarWidth = 16;

    private readonly Lock _lock = new();
    private readonly Terminal _terminal;
    private readonly string _label;
    private readonly long _started;
    private TimeSpan _lastShown;
    private bool _ended;

    public ProgressDisplay(Terminal terminal, string label)
    {
        (_terminal, _label, _started) = (terminal, label, terminal.Clock.GetTimestamp());
        Show($"{label}...");
    }

    private bool OnScreen => _terminal.ScreenColumns is not null;

    public void Report(double value) => Report(value, null);

    /// <summary>Cheap enough to call often. The fraction is null where the length of the work is unknown.</summary>
    public void Report(double? fraction, string? detail)
    {
        lock (_lock)
        {
            var elapsed = _terminal.Clock.GetElapsedTime(_started);
            if (!_ended && (elapsed - _lastShown).TotalSeconds >= (OnScreen ? 0.1 : 5))
            {
                _lastShown = elapsed;
                Show($"{_label}: {Describe(fraction, elapsed.TotalSeconds)}{(detail is null ? "" : $"; {detail}")}");
            }
        }
    }

    public void Dispose()
    {
        lock (_lock)
        {
            _ended = true;
            _terminal.ShowStatus("");
        }
    }

    private string Describe(double? fraction, double elapsedS)
    {
        if (fraction is not > 0)
        {
            return $"{Duration(elapsedS)} so far";
        }

        double done = Math.Min(fraction.Value, 1);
        string bar = OnScreen ? $"[{new string('#', (int)(done * BarWidth)).PadRight(BarWidth)}] " : "";
        return Invariant($"{bar}{Math.Floor(done * 100)}%, {Duration(elapsedS * (1 - done) / done)} left");
    }

    private static string Duration(double seconds) => seconds switch
    {
        < 100 => Invariant($"{Math.Ceiling(seconds)} s"),
        < 6000 => Invariant($"{seconds / 60:F0} min"),
        _ => Invariant($"{seconds / 3600:F1} h"),
    };

    private void Show(string line)
    {
        if (OnScreen)
        {
            _terminal.ShowStatus(line);
        }
        else
        {
            _terminal.Say(line);
        }
    }
}
