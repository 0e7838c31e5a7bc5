using System.Globalization;
using System.Text;
using Bridge.Protos.V1;
using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.Lab.Replays;

/// <summary>The tables that a waveform gave, kept as TOML in a repository so that a later change to them is noticed.</summary>
internal static class StoredCodes
{
    private const int Version = 1;
    private const int LargestFileBytes = 64 << 20;
    private const int NumbersPerLine = 16;

    public static string PathOf(string folder, ReplayCase replayed) => Path.Combine(folder, $"{replayed.Key}.codes.toml");

    public static void Write(string path, IEnumerable<Table> tables)
    {
        static string Line(long[] numbers) => $"  {string.Join(", ", numbers.Select(number => Invariant($"{number}")))},\n";
        static string List(IEnumerable<long> numbers) => $"[\n{string.Concat(numbers.Chunk(NumbersPerLine).Select(Line))}]";

        var text =
            new StringBuilder($"# Each code lasts so many samples, and gives offset + scale * code.\n{FormatVersion.Key} = {Version}\n");
        foreach (Table table in tables)
        {
            text.Append(CultureInfo.InvariantCulture, $"\n[{table.Device}]\nsample_us = {table.SampleUs:R}\nunit = \"{table.Unit}\"\n");
            text.Append(CultureInfo.InvariantCulture, $"offset = {table.Offset:R}\nscale = {table.Scale:R}\n");
            text.Append(
                CultureInfo.InvariantCulture, $"codes = {List(table.Codes.Select(code => (long)code))}\nsamples = {List(table.Samples)}\n");
        }

        AtomicFile.WriteText(path, text.ToString());
    }

    public static Table[] Read(string path, IEnumerable<string> devices)
    {
        TomlFile file = TomlFile.Parse(InputFile.ReadText(path, LargestFileBytes), path);
        Table[] tables = [.. devices.Select(device => ReadTable(file, device))];
        file.RejectUnknownKeys();
        return tables;
    }

    /// <summary>For each instrument whose table differs, the first sample that does.</summary>
    public static IEnumerable<string> Differences(IEnumerable<Table> stored, IEnumerable<Table> sent, string source) =>
        stored.Zip(sent, FirstDifference).OfType<string>().Select(difference => $"The codes differ from {source}: {difference}.");

    private static Table ReadTable(TomlFile file, string device)
    {
        TomlSection section = file.Table(device);
        double[] codes = section.Numbers("codes", Bounds.Between(int.MinValue, int.MaxValue));
        double[] samples = section.Numbers("samples", Bounds.Between(1, int.MaxValue));
        if (codes.Length != samples.Length || codes.Length == 0 || !codes.Concat(samples).All(double.IsInteger))
        {
            throw section.Error(
                "samples", "must give a whole number for each of the whole-numbered codes. Write the file again with `RecordCodes`.");
        }

        return new Table
        {
            Device = device,
            SampleUs = section.Number("sample_us", Bounds.Positive),
            Unit = section.Text("unit"),
            Offset = section.Number("offset"),
            Scale = section.Number("scale"),
            Codes = { codes.Select(code => (int)code) },
            Samples = { samples.Select(count => (long)count) },
        };
    }

    private static string? FirstDifference(Table stored, Table sent)
    {
        if (stored.SampleUs != sent.SampleUs || stored.Unit != sent.Unit)
        {
            return Invariant(
                $"the {sent.Device}'s samples are of {sent.SampleUs} µs in {sent.Unit}, and were of {stored.SampleUs} µs in {stored.Unit}");
        }

        // Both staircases are walked together, one stretch at a time in which neither changes.
        int was = 0;
        int now = 0;
        long wasEnd = 0;
        long nowEnd = 0;
        long sample = 0;
        while (was < stored.Codes.Count && now < sent.Codes.Count)
        {
            // The last digits of offset and scale may differ between computers.
            if (stored.Codes[was] != sent.Codes[now] || Math.Abs(Level(stored, was) - Level(sent, now)) > 1e-3 * Math.Abs(sent.Scale))
            {
                break;
            }

            wasEnd += sample == wasEnd ? stored.Samples[was] : 0;
            nowEnd += sample == nowEnd ? sent.Samples[now] : 0;
            sample = Math.Min(wasEnd, nowEnd);
            was += sample == wasEnd ? 1 : 0;
            now += sample == nowEnd ? 1 : 0;
        }

        string place = Invariant($"the {sent.Device}'s sample {sample} (at {sample * sent.SampleUs:G10} µs)");
        bool same = was == stored.Codes.Count && now == sent.Codes.Count;
        return same ? null : $"{place} is {Describe(sent, now)}, and was {Describe(stored, was)}";
    }

    private static double Level(Table table, int step) => table.Offset + (table.Scale * table.Codes[step]);

    private static string Describe(Table table, int step) => step == table.Codes.Count ? "past the table's end"
        : Invariant($"code {table.Codes[step]}") + (table.Unit == "V" ? Invariant($" ({Level(table, step):G7} V)") : "");
}
