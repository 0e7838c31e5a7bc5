using Bridge.Waveforms;

namespace Bridge.Cli.Commands;

/// <summary>Where a command's report goes.</summary>
internal static class ReportFile
{
    /// <summary>Gives the path.</summary>
    public static string Write(string folder, string html)
    {
        string path = Path.Combine(folder, "report.html");
        AtomicFile.WriteText(path, html);
        return path;
    }
}
