using MathNet.Numerics.Distributions;
using static Bridge.Cli.Tests.Calibration.SavedData;

namespace Bridge.Cli.Tests.Calibration;

/// <summary>An AOM that saturates at word 8000, and a trap of 59.23 Hz, as people save and spoil their tables.</summary>
public sealed class SavedTableTests : IDisposable
{
    private const string Flags = "--peak-depth-er 16 --json";
    private const string Plain = "word,power (mW)\n";

    private readonly SavedData _data = new();
    private readonly Random _random = new(1);

    public void Dispose() => _data.Dispose();

    [Theory]
    [InlineData(",word,power (mW)", "{0},{1},{2:F2}")]
    [InlineData("Lfd,setting,reading", "{0},{1},{2:F2}")]
    [InlineData("", "{0},{1},{2:F2}")]
    [InlineData("shot,setting,power (uW),std (uW)", "{0}0,{1},{2:F2},0.2")]
    [InlineData("time (s),word,power (mW)", "{0}.5,{1},{2:F2}")]
    public async Task A_counter_is_never_the_drive(string header, string row)
    {
        var run = await _data.Calibrate("aom", $"{header}\n{Sweep(row, wordStep: 80)}", Flags);

        AssertTrueLaw(run);
        Assert.Equal(2, Column(run, "drive").GetProperty("number").GetInt32());
    }

    [Fact]
    public async Task A_counter_alone_is_refused() => Assert.Contains(
        "only counts the rows", (await _data.Calibrate("aom", $"n,power (mW)\n{Sweep("{0},{2:F2}", wordStep: 80)}", Flags)).Error);

    [Theory]
    [InlineData("power (dBm)", "{1},{3:F2}")]
    [InlineData("P_dBW", "{1},{4:F2}")]
    [InlineData("level [dB rel. 1 mW]", "{1},{3:F2}")]
    [InlineData("photodiode dBV", "{1},{5:F2}")]
    public async Task Decibels_are_made_linear(string heading, string row) =>
        AssertTrueLaw(await _data.Calibrate("aom", $"word,{heading}\n{Sweep(row)}", Flags));

    [Fact]
    public async Task Decibels_that_are_not_stated_are_refused() =>
        Assert.Contains("as a power in decibels does", (await _data.Calibrate("aom", $"word,power\n{Sweep("{1},{3:F2}")}", Flags)).Error);

    [Fact]
    public async Task A_drive_in_decibels_is_made_an_amplitude() => AssertTrueLaw(
        await _data.Calibrate("aom", $"RF power (dBm),power (mW)\n{Sweep("{6:F4},{2:F2}")}", $"{Flags} --drive-scale 1000"));

    [Theory]
    [InlineData("61.3", "outlier", new[] { 2 })]
    [InlineData("0", "outlier", new[] { 22 })]
    [InlineData("50", "outlier", new[] { 2, 9, 36 })]
    [InlineData("9.9E+37", "overload", new[] { 30, 36 })]
    [InlineData("nan", "missing", new[] { 2, 20 })]
    public async Task Bad_powers_are_left_out_and_named_under_either_model(string cell, string reason, int[] lines)
    {
        string text = string.Join('\n', (Plain + Sweep("{1},{2:F2}")).Split('\n')
            .Select((line, index) => lines.Contains(index + 1) ? $"{line.Split(',')[0]},{cell}" : line));

        var law = await _data.Calibrate("aom", text, Flags);
        var table = await _data.Calibrate("aom", text, $"{Flags} --model table");

        AssertTrueLaw(law);
        Assert.Equal(lines, LeftOut(law, reason));
        Assert.Equal(lines, LeftOut(table, reason));
        var points = table.Json.GetProperty("calibration_words").EnumerateArray()
            .Zip(table.Json.GetProperty("calibration_depths_er").EnumerateArray());
        Assert.All(points, point => Assert.Equal(16 * Share(point.First.GetDouble()), point.Second.GetDouble(), 0.15));
    }

    [Theory]
    [InlineData(0, 90)]
    [InlineData(8, 200)]
    public async Task A_clipped_sweep_gives_the_law_but_no_table(double lowest, double highest)
    {
        string text = Plain + Sweep("{1},{2:F2}", detector: power => Math.Clamp(power, lowest, highest));

        var law = await _data.Calibrate("aom", text, Flags);
        var table = await _data.Calibrate("aom", text, $"{Flags} --model table");

        AssertTrueLaw(law);
        Assert.NotEmpty(LeftOut(law, "clipped"));
        Assert.Equal(2, table.Status);
        Assert.Contains("is clipped", table.Error);
    }

    [Theory]
    [InlineData("current (A),frequency (Hz),error (Hz)", "{0},{1},{2}")]
    [InlineData("I_mA,f_kHz,df_Hz", "{0}e3,{1}e-3,{2}")]
    [InlineData("sigma_f [Hz],I [A],f [Hz]", "{2},{0},{1}")]
    [InlineData("I (A),f (kHz),±", "{0},{1}e-3,{2}e-3")]
    public async Task The_traps_pairs_are_weighted_by_their_errors(string header, string row)
    {
        // The last pair is 3 Hz high, and says that it may be. Counted like the others, it would add 0.7 Hz.
        object[][] pairs = [[10, 41.88, 0.05], [15, 51.3, 0.05], [20, 59.23, 0.05], [30, 72.54, 0.05], [40, 86.76, 3]];

        var run = await _data.Calibrate("trap", $"{header}\n{Lines(row, pairs)}", "--json");

        AssertFigures(run, ("trap_hz", 59.23));
        Assert.Equal(59.23, run.Json.GetProperty("figures").GetProperty("trap_hz").GetProperty("value").GetDouble(), 0.02);
        Assert.Empty(LeftOut(run, "outlier"));
    }

    [Theory]
    [InlineData("118.4", "outlier")]
    [InlineData("0", "outlier")]
    [InlineData("9.91e37", "overload")]
    public async Task A_bad_frequency_is_left_out_and_named(string cell, string reason)
    {
        var run = await _data.Calibrate("trap", $"I_A,f_Hz\n10,41.9\n15,51.2\n20,{cell}\n30,72.6\n40,83.7\n", "--json");

        AssertFigures(run, ("trap_hz", 59.23));
        Assert.Equal([4], LeftOut(run, reason));
    }

    private static void AssertTrueLaw(CliRun run) => AssertFigures(run, ("saturation_word", 8000), ("saturation_depth_er", 16));

    private static double Share(double word) => (1 - Math.Cos(Math.PI * word / 8000)) / 2;

    // The places of a row: 0 count, 1 word, 2 mW, 3 dBm, 4 dBW, 5 dBV, 6 the drive in dB over word 1000.
    private string Sweep(string format, int wordStep = 250, Func<double, double>? detector = null) =>
        Lines(format, Enumerable.Range(0, (8500 / wordStep) + 1).Select(row =>
        {
            int word = row * wordStep;
            double power = 0.5 + (100 * Share(word)) + Normal.Sample(_random, 0, 0.1);
            double dBm = 10 * Math.Log10(power);
            return new object[] { row, word, detector?.Invoke(power) ?? power, dBm, dBm - 30, 2 * dBm, 20 * Math.Log10((word + 1) / 1e3) };
        }));
}
