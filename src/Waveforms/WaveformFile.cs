using System.Globalization;
using System.Text;
using Bridge.Waveforms.Tables;

namespace Bridge.Waveforms;

/// <summary>Reads and writes waveform files.</summary>
public static class WaveformFile
{
    /// <summary>Reads a waveform from a text table, a NumPy array with named fields, or a workbook.</summary>
    /// <param name="path">The file.</param>
    /// <exception cref="InputException">The file is missing, malformed or ambiguous.</exception>
    public static Waveform Read(string path) => Read(path, null);

    /// <summary>Writes a waveform as CSV, whole or not at all. Every number reads back exactly.</summary>
    /// <param name="path">The file. Its folder is created if need be.</param>
    /// <param name="waveform">What to write.</param>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Write(string path, Waveform waveform) => AtomicFile.WriteText(path, Format(waveform));

    /// <summary>With an experiment, both scales of the result are known and agree with it.</summary>
    internal static Waveform Read(string path, WaveformScale? experiment, TableOptions? options = null)
    {
        using var stream = InputFile.Open(path);
        return Read(stream, path, experiment, options);
    }

    internal static Waveform Read(Stream stream, string name, WaveformScale? experiment = null, TableOptions? options = null)
    {
        options ??= new TableOptions();
        return WaveformTable.ToWaveform(TableReader.Read(stream, name, options), experiment, options);
    }

    /// <summary>The text of the file, with a <c># key = value</c> line for each note.</summary>
    internal static string Format(Waveform waveform, params (string Key, string Value)[] notes)
    {
        var invariant = CultureInfo.InvariantCulture;
        var text = new StringBuilder();
        foreach (var (key, value) in notes)
        {
            text.Append(invariant, $"# {key} = {value.ReplaceLineEndings(" ")}\n");
        }

        if (waveform.TrapHz is { } trapHz)
        {
            text.Append(invariant, $"# trap_hz = {trapHz}\n");
        }

        if (waveform.DepthEr is { } depthEr)
        {
            text.Append(invariant, $"# depth_er = {depthEr}\n");
        }

        text.Append("time_us,K_over_K0,S\n");
        for (int row = 0; row < waveform.TimeUs.Length; row++)
        {
            text.Append(invariant, $"{waveform.TimeUs[row]},{waveform.Trap[row]},{waveform.Lattice[row]}\n");
        }

        return text.ToString();
    }
}
