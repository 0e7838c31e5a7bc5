using System.Globalization;

namespace Bridge.Simulator.Instruments.Scpi;

/// <summary>An SCPI instrument: setters are silent, a failed query gets no reply, and faults wait in a queue of twenty.</summary>
internal abstract class ScpiEmulator : Emulator
{
    private const int QueueDepth = 20;

    private readonly List<(ScpiHeader Header, Action<ScpiCommand>? Set, Func<ScpiCommand, string>? Query)> _commands = [];
    private readonly List<string> _errors = [];
    private readonly int _channels;
    private string _message = "";

    protected ScpiEmulator(Rack rack, string identity, int channels)
        : base(rack)
    {
        _channels = channels;
        Define("*IDN", query: _ => identity);
        Define("*CLS", _ => _errors.Clear());
        Define("*RST", _ => Reset());
        Define("SYSTem:ERRor:[NEXT]", query: _ => NextError());
    }

    protected static string Format(double value) =>
        value.ToString("+0.000000000000000E+00;-0.000000000000000E+00", CultureInfo.InvariantCulture);

    protected static string Format(int value) => value.ToString("+0;-0", CultureInfo.InvariantCulture);

    protected static string Format(bool value) => value ? "1" : "0";

    protected void Define(string pattern, Action<ScpiCommand>? set = null, Func<ScpiCommand, string>? query = null) =>
        _commands.Add((new ScpiHeader(pattern), set, query));

    protected abstract void Reset();

    /// <summary>Whether the sender of this message may only ask.</summary>
    protected virtual bool IsLockedOut() => false;

    /// <summary>Called after each setter, since every one of them acts on the output at once.</summary>
    protected abstract void SettingsChanged();

    protected override void PowerOn()
    {
        _errors.Clear();
        Reset();
        SettingsChanged();
    }

    protected override int MessageLength(ReadOnlySpan<char> pending) => ScpiParser.MessageLength(pending);

    protected override string Execute(string message)
    {
        _message = message;
        List<string> answers = [];
        foreach (ScpiCommand command in ScpiParser.Parse(message))
        {
            try
            {
                Dispatch(command, answers);
            }
            catch (RejectionException rejection)
            {
                QueueError(rejection.Message);
            }
        }

        return answers.Count == 0 ? "" : string.Join(';', answers) + "\n";
    }

    protected void QueueError(string error)
    {
        ReportRejection(_message, error);
        if (_errors.Count < QueueDepth)
        {
            _errors.Add(error);
        }
        else
        {
            _errors[^1] = ScpiErrors.Overflow;
        }
    }

    /// <summary>A number out of range is applied all the same, at the nearer bound.</summary>
    protected double Clamp(double value, double min, double max)
    {
        double slack = 1e-12 * Math.Max(Math.Abs(min), Math.Abs(max));
        if (value < min - Math.Min(slack, 1e-9) || value > max + slack)
        {
            QueueError(ScpiErrors.OutOfRange);
        }

        return Math.Max(min, Math.Min(value, max));
    }

    private void Dispatch(ScpiCommand command, List<string> answers)
    {
        foreach ((ScpiHeader header, Action<ScpiCommand>? set, Func<ScpiCommand, string>? query) in _commands)
        {
            if ((command.IsQuery ? query is null : set is null) || !header.Matches(command.Header, out int channel))
            {
                continue;
            }

            command.Channel = channel >= 1 && channel <= _channels ? channel : throw ScpiErrors.Reject(ScpiErrors.BadSuffix);
            if (command.IsQuery)
            {
                answers.Add(query!(command));
                return;
            }

            if (IsLockedOut())
            {
                throw ScpiErrors.Reject(ScpiErrors.Protected);
            }

            // Only data comes in lists. Anywhere else a comma is most likely a decimal comma, and must not pass.
            if (command.Arguments.Length > 1 && !command.Header.Contains("DATA", StringComparer.OrdinalIgnoreCase)
                && !command.Header.Any(node => ScpiHeader.Spells(node, "APPLy")))
            {
                throw ScpiErrors.Reject(ScpiErrors.ExtraParameter);
            }

            set!(command);
            SettingsChanged();
            return;
        }

        throw ScpiErrors.Reject(ScpiErrors.UndefinedHeader);
    }

    private string NextError()
    {
        if (_errors.Count == 0)
        {
            return ScpiErrors.None;
        }

        string error = _errors[0];
        _errors.RemoveAt(0);
        return error;
    }
}
