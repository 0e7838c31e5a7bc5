using System.Globalization;
using System.Text.Json;

namespace Bridge.Cli.Tests.Calibration;

/// <summary>Saves simulated data as a file, and calibrates from it through the command line.</summary>
internal sealed class SavedData : IDisposable
{
    private readonly TempFolder _folder = new();

    public bool WroteApparatus => File.Exists(_folder.PathOf("out/apparatus.toml"));

    /// <summary>One line for each row, whose values fill the format's places.</summary>
    public static string Lines(string format, IEnumerable<object[]> rows) =>
        string.Concat(rows.Select(row => string.Format(CultureInfo.InvariantCulture, format, row) + "\n"));

    /// <summary>Requires that each figure is written, and within 5% of the truth.</summary>
    public static void AssertFigures(CliRun run, params (string Key, double Truth)[] figures)
    {
        Assert.True(run.Status == 0, run.Error + run.Output);
        foreach (var (key, truth) in figures)
        {
            var figure = run.Json.GetProperty("figures").GetProperty(key);
            Assert.True(figure.GetProperty("fixed").GetBoolean(), figure.ToString());
            Assert.Equal(truth, figure.GetProperty("value").GetDouble(), 0.05 * truth);
        }
    }

    public static int[] LeftOut(CliRun run, string reason) =>
    [
        .. run.Json.GetProperty("left_out").EnumerateArray().Where(rows => rows.GetProperty("reason").GetString() == reason)
            .SelectMany(rows => rows.GetProperty("lines").EnumerateArray()).Select(line => line.GetInt32()),
    ];

    public static JsonElement Column(CliRun run, string role) => run.Json.GetProperty("columns").GetProperty(role);

    public Task<CliRun> Calibrate(string kind, string text, string flags) =>
        Calibrate(kind, System.Text.Encoding.UTF8.GetBytes(text), flags);

    public Task<CliRun> Calibrate(string kind, byte[] content, string flags)
    {
        File.WriteAllBytes(_folder.PathOf("data"), content);
        return CliRun.Of([
            "calibrate", kind, _folder.PathOf("data"), .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries),
            "--apparatus", Repository.Example("apparatus.toml"), "--out", _folder.PathOf("out")]);
    }

    public void Dispose() => _folder.Dispose();
}
