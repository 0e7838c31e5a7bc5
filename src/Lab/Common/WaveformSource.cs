using Bridge.Physics;
using Bridge.Waveforms;

namespace Bridge.Lab;

/// <summary>A waveform for a workflow: one in memory, which converts by itself, or a file.</summary>
public sealed class WaveformSource
{
    private readonly Func<WaveformScale?, Waveform> _read;

    private WaveformSource(string? path, Func<WaveformScale?, Waveform> read)
    {
        Path = path;
        _read = read;
    }

    /// <summary>Null for a waveform in memory.</summary>
    internal string? Path { get; }

    internal string Name => Path ?? "The waveform";

    /// <inheritdoc cref="FromWaveform"/>
    public static implicit operator WaveformSource(Waveform waveform) => FromWaveform(waveform);

    /// <summary>A waveform in memory.</summary>
    public static WaveformSource FromWaveform(Waveform waveform) => new(null, _ => waveform);

    /// <summary>A file, which is read when the workflow runs.</summary>
    /// <param name="path">Any table that <see cref="WaveformFile"/> reads.</param>
    /// <param name="table">What the table does not say of itself.</param>
    public static WaveformSource FromFile(string path, TableOptions? table = null) => new(path, scale => WaveformFile.Read(path, scale, table));

    /// <summary>With both of its scales: its own, or else the experiment's.</summary>
    internal Waveform Read(Experiment? experiment) => WaveformScale.Resolve(_read(experiment?.Scale), Name, experiment?.Scale);
}
