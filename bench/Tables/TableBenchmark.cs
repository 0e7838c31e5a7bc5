using System.Diagnostics;
using System.IO.Compression;
using Bridge.Waveforms;
using Bridge.Waveforms.Tables.Sources;

namespace Bridge.Bench.Tables;

/// <summary>How reading grows with a table's size, and how soon what is too large is refused. Each read has a process of its own.</summary>
internal static class TableBenchmark
{
    public static Task RunAsync(string[] args)
    {
        if (args is [string path])
        {
            ReadOne(path);
            return Task.CompletedTask;
        }

        using var folder = new TempFolder();
        CompareSizes(folder);
        TimeRefusals(folder);
        return Task.CompletedTask;
    }

    private static void CompareSizes(TempFolder folder)
    {
        string small = WriteRows(folder.PathOf("small.csv"), 1_000_000), large = WriteRows(folder.PathOf("large.csv"), 10_000_000);
        Markdown.Header("Reading a waveform", "A million rows", "Ten million", "Ratio");
        foreach (var (name, field) in new[] { ("Seconds", 0), ("Peak memory, MB", 1) })
        {
            var measured = Contest.Run(3, () => double.Parse(Read(small)[field], null), () => double.Parse(Read(large)[field], null));
            Markdown.Row(name, measured[0], measured[1], measured[1] / measured[0]);
        }
    }

    private static void TimeRefusals(TempFolder folder)
    {
        string Write(string name, Action<Stream> write)
        {
            using var file = File.Create(folder.PathOf(name));
            write(file);
            return file.Name;
        }

        byte[] noise = new byte[1 << 20];
        new Random(1).NextBytes(noise);
        (string Name, string Path)[] cases =
        [
            ("One row over the limit", WriteRows(folder.PathOf("over.csv"), TableLimits.Rows)),
            ("A 3 GiB file", Write("huge.csv", file => file.SetLength(3L << 30))),
            ("One line of 512 MiB", Write("line.csv", file => Repeat(file, [.. Enumerable.Repeat((byte)'1', 1 << 20)], 512))),
            ("256 MiB of random bytes", Write("noise.csv", file => Repeat(file, noise, 256))),
            ("A workbook that unpacks to 3 GiB", Write("swollen.xlsx", WriteSwollenWorkbook)),
        ];

        Markdown.Header("Refused", "Whole process, seconds", "Peak memory, MB", "Message");
        foreach (var (name, path) in cases)
        {
            string[] last = [];
            var seconds = Contest.Run(3, () => Contest.Seconds(() => last = Read(path)))[0];
            Markdown.Row(name, seconds, last[1], last[2].Replace(folder.Root, "", StringComparison.Ordinal));
        }
    }

    private static string[] Read(string path)
    {
        // The runtime keeps its heap to three quarters of a container's memory; this is that share of 1 GB.
        var start = new ProcessStartInfo(Environment.ProcessPath!, ["tables", path]);
        start.Environment["DOTNET_GCHeapHardLimit"] = $"{750_000_000:X}";
        return ChildProcess.Run(start).Succeeded().Output.TrimEnd().Split('\n')[^1].Split('|');
    }

    private static void ReadOne(string path)
    {
        string outcome = "";
        double seconds = Contest.Seconds(() =>
        {
            try
            {
                outcome = $"read {WaveformFile.Read(path).TimeUs.Length} rows";
            }
            catch (InputException refusal) when (Path.GetFileName(path) is not ("small.csv" or "large.csv"))
            {
                outcome = refusal.Message;
            }
        });
        Console.WriteLine($"{seconds}|{Process.GetCurrentProcess().PeakWorkingSet64 / 1_000_000}|{outcome}");
    }

    private static string WriteRows(string path, int rows)
    {
        using var writer = new StreamWriter(path);
        writer.Write("time_us,K_over_K0,S\n");
        for (int row = 0; row < rows; row++)
        {
            writer.Write($"{row * 0.25},{1.5 + (0.5 * Math.Sin(row * 1e-4)):F7},{(double)row / rows:F9}\n");
        }

        return path;
    }

    private static void WriteSwollenWorkbook(Stream file)
    {
        using var archive = new ZipArchive(file, ZipArchiveMode.Create, leaveOpen: true);
        archive.CreateEntry("xl/workbook.xml");
        using var sheet = archive.CreateEntry("xl/worksheets/sheet1.xml", CompressionLevel.Fastest).Open();
        Repeat(sheet, new byte[1 << 20], 3 << 10);
    }

    private static void Repeat(Stream stream, byte[] block, int times)
    {
        for (int time = 0; time < times; time++)
        {
            stream.Write(block);
        }
    }
}
