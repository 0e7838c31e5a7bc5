using System.Globalization;
using Bridge.Simulator.Instruments.Scpi;

namespace Bridge.Simulator.Instruments.Keysight33500;

/// <summary>One step of a sequence.</summary>
internal sealed record SequenceStep(double[] Samples, int Count, string Play, string Marker, int MarkerPoint)
{
    public bool WaitsForTrigger => Play is "ONCEWAITTRIG" or "REPEATTILTRIG";

    public bool Loops => Play is "REPEATINF" or "REPEATTILTRIG";
}

/// <summary>One channel's volatile memory: named waveforms and sequences.</summary>
internal sealed class ArbMemory
{
    private const int Capacity = 1 << 20;
    private const int FewestPoints = 8;
    private const int LongestName = 12;
    private const int MostSteps = 512;
    private static readonly string[] Plays = ["ONCE", "ONCEWAITTRIG", "REPEAT", "REPEATINF", "REPEATTILTRIG"];
    private static readonly string[] Markers = ["MAINTAIN", "LOWATSTART", "HIGHATSTART", "HIGHATSTARTGOLOW"];

    private readonly Dictionary<string, double[]> _waveforms = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, SequenceStep[]> _sequences = new(StringComparer.OrdinalIgnoreCase);

    public IEnumerable<string> Names => _waveforms.Keys.Concat(_sequences.Keys);

    public int FreePoints => Capacity - _waveforms.Values.Sum(points => points.Length);

    public void Clear()
    {
        _waveforms.Clear();
        _sequences.Clear();
    }

    public double[] Waveform(string name) => _waveforms.GetValueOrDefault(name) ?? throw ScpiErrors.Reject(ScpiErrors.NoSuchWaveform);

    public SequenceStep[]? Sequence(string? name) => name is null ? null : _sequences.GetValueOrDefault(name);

    public void Add(string name, double[] points)
    {
        RequireNew(name);
        Require(points.Length >= FewestPoints, ScpiErrors.OutOfRange);
        Require(points.Length <= FreePoints, ScpiErrors.NoMemory);
        _waveforms[name] = points;
    }

    /// <summary>Takes a name, then for each step a waveform, a count, a way to play, a marker and the marker's point.</summary>
    public void AddSequence(string descriptor)
    {
        string[] fields = [.. descriptor.Split(',').Select(field => field.Trim().Trim('"'))];
        Require(fields.Length > 1 && fields.Length % 5 == 1, ScpiErrors.MissingParameter);
        Require(fields.Length / 5 <= MostSteps, ScpiErrors.TooMuchData);
        RequireNew(fields[0]);
        _sequences[fields[0]] = [.. fields.Skip(1).Chunk(5).Select(ParseStep)];
    }

    private static void Require(bool condition, string error)
    {
        if (!condition)
        {
            throw ScpiErrors.Reject(error);
        }
    }

    private SequenceStep ParseStep(string[] fields)
    {
        double[] samples = Waveform(fields[0]);
        string play = fields[2].ToUpperInvariant();
        Require(Plays.Contains(play) && Markers.Contains(fields[3].ToUpperInvariant()), ScpiErrors.IllegalValue);
        Require(int.TryParse(fields[1], CultureInfo.InvariantCulture, out int count), ScpiErrors.DataType);
        Require(int.TryParse(fields[4], CultureInfo.InvariantCulture, out int markerPoint), ScpiErrors.DataType);
        Require(markerPoint >= 4 && markerPoint <= samples.Length - 3, ScpiErrors.OutOfRange);
        Require(play != "REPEAT" || (count >= 1 && (long)count * samples.Length <= 4 * Capacity), ScpiErrors.OutOfRange);
        return new SequenceStep(samples, play == "REPEAT" ? count : 1, play, fields[3].ToUpperInvariant(), markerPoint);
    }

    private void RequireNew(string name)
    {
        Require(name.Length <= LongestName, ScpiErrors.NameTooLong);
        Require(
            name.Length > 0 && char.IsAsciiLetter(name[0]) && name.All(c => char.IsAsciiLetterOrDigit(c) || c == '_'),
            ScpiErrors.IllegalValue);
        Require(!_waveforms.ContainsKey(name) && !_sequences.ContainsKey(name), ScpiErrors.NameInUse);
    }
}
