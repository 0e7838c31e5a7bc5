using System.Globalization;
using System.Text;
using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Errors;
using Bridge.Protos.V1;
using Bridge.Waveforms;

namespace Bridge.DeviceGateway.Journal;

/// <summary>Writes a table of shots, and a folder of files for each.</summary>
internal static class CsvExport
{
    /// <summary>Returns the table's path. It is written last, so it never names a shot whose files are missing.</summary>
    public static string Write(IEnumerable<ShotRecord> records, string folder)
    {
        // The byte-order mark makes a spreadsheet read labels as UTF-8.
        var index = new StringBuilder("\uFEFF").AppendJoin(',', ShotFacts.Fields.Select(field => field.Name)).Append('\n');
        foreach (var record in records)
        {
            index.AppendJoin(',', ShotFacts.Fields.Select(field => Cell(field.Of(record)))).Append('\n');
            string PathOf(string name) => Path.Combine(folder, $"shot-{record.Shot.Id}", name);
            WaveformFile.Write(PathOf("waveform.csv"), record.Waveform.ToWaveform());
            AtomicFile.WriteText(PathOf("apparatus.toml"), record.ApparatusToml);
            foreach (var table in record.Tables)
            {
                WriteColumns(PathOf(table.Device == "coil" ? "coil.csv" : "lattice.csv"), ShotFacts.Columns(table));
            }

            if (record.Measurement is { } measurement)
            {
                WriteColumns(PathOf("measurement.csv"), ShotFacts.Columns(measurement));
            }
        }

        string path = Path.Combine(folder, "shots.csv");
        AtomicFile.WriteText(path, index.ToString());
        return path;
    }

    // A spreadsheet runs a cell that starts with = + - or @, and may split cells at semicolons. An apostrophe keeps each piece text.
    private static string? Cell(object value) => value is string text
        ? $"\"{string.Join(';', RequestLimits.OneLine(text).Split(';').Select(Defuse)).Replace("\"", "\"\"", StringComparison.Ordinal)}\""
        : Convert.ToString(value, CultureInfo.InvariantCulture);

    private static string Defuse(string piece) => piece.TrimStart(' ', '"') is ['=' or '+' or '-' or '@', ..] ? $"'{piece}" : piece;

    private static void WriteColumns(string path, (string Name, double[] Values)[] columns)
    {
        var text = new StringBuilder().AppendJoin(',', columns.Select(column => column.Name)).Append('\n');
        for (int row = 0; row < columns[0].Values.Length; row++)
        {
            text.AppendJoin(',', columns.Select(column => column.Values[row].ToString(CultureInfo.InvariantCulture))).Append('\n');
        }

        AtomicFile.WriteText(path, text.ToString());
    }
}
