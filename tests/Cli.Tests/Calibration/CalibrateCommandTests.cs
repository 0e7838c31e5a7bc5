using Bridge.Apparatus;
using Bridge.Apparatus.Aom;
using Bridge.Apparatus.Lattice;
using MathNet.Numerics.Distributions;
using static System.FormattableString;

namespace Bridge.Cli.Tests.Calibration;

public sealed class CalibrateCommandTests : IDisposable
{
    private static readonly ApparatusSettings Example = SimulatedStep.Example;
    private readonly TempFolder _folder = new();
    private readonly Random _random = new(1);

    private ApparatusSettings Written => ApparatusFile.Load(_folder.PathOf("out/apparatus.toml"));

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_falling_trace_changes_the_fitted_lines_and_no_others()
    {
        var (timeUs, amps) = new SimulatedStep(Example.Coil with { AmpsPerVolt = 8, LagUs = 60 }, Points: 5000).Record(seed: 1);
        string trace = Table("x-axis,1,2\nsecond,Volt,Volt", timeUs.Select((time, row) => Invariant($"{time / 1e6},0,{amps[row] / -50}")));

        var json = await CliRun.JsonOf(Args("coil", trace, "--signal", "2", "--step-volts", "0.5", "--amps-per-unit", "50"));

        Assert.Equal(60, json.GetProperty("figures").GetProperty("lag_us").GetProperty("value").GetDouble(), 3.0);
        Assert.Equal(8, Written.Coil.AmpsPerVolt, 0.02);
        Assert.Contains("max_amps allows 7.5 V in place of 6 V", json.GetProperty("warnings")[0].GetString());
        var changed = Written.Toml.Split('\n').Zip(Example.Toml.Split('\n')).Where(pair => pair.First != pair.Second)
            .Select(pair => pair.First.Split(' ')[0]);
        Assert.Equal(["amps_per_volt", "lag_us", "eddy_fraction", "eddy_us"], changed);
    }

    [Fact]
    public async Task A_square_wave_is_not_taken_for_a_step()
    {
        string trace = Table("t_us,signal", Enumerable.Range(0, 700).Select(row => Invariant($"{row},{(row / 100 % 2) + Noise(0.02)}")));

        var whole = await CliRun.Of(Args("coil", trace));
        var window = await CliRun.Of(Args("coil", trace, "--to-us", "190"));

        Assert.Equal((1, 1), (whole.Status, window.Status));
        Assert.Contains("--from-us", whole.Output);
        Assert.Contains("faster than the samples", window.Output);
        Assert.Equal([_folder.PathOf("out/report.html")], Directory.GetFiles(_folder.PathOf("out")));
    }

    [Fact]
    public async Task The_sine_law_is_chosen_where_it_holds()
    {
        string table = Table(
            "depth_er,word", Words().Select(word => Invariant($"{(18 * SineSquared(word / 7000.0)) + Noise(0.18)},{word}")));

        await CliRun.JsonOf(Args("aom", table));

        var curve = Assert.IsType<SineSquaredCurve>(Written.Lattice.Curve);
        Assert.Equal(7000, curve.SaturationWord, 70.0);
        Assert.Equal(18, curve.SaturationDepthEr, 0.18);
        Assert.Equal(Example.Lattice.MaxDepthEr, Written.Lattice.MaxDepthEr);
    }

    [Fact]
    public async Task A_noisy_double_pass_that_turns_over_becomes_a_table_that_inverts()
    {
        static double Efficiency(double word) => Math.Pow(SineSquared(word / 7000), 2);
        string table = Table(
            "word;P (mW)", Words().Reverse().Select(word => Invariant($"{word};{3 + (40 * Efficiency(word)) + Noise(0.4)}")));

        Assert.Contains("--peak-depth-er", await CliRun.RefusalOf(Args("aom", table)));
        await CliRun.JsonOf(Args("aom", table, "--peak-depth-er", "20"));

        var curve = Assert.IsType<TabulatedCurve>(Written.Lattice.Curve);
        Assert.InRange(curve.Drives[^1], 6500, 7200);
        Assert.All([0, 0.5, 2, 5, 10, 14, 19], depthEr => Assert.Equal(depthEr, 20 * Efficiency(curve.Drive(depthEr)), 0.2));
    }

    [Fact]
    public async Task Clipped_points_are_left_out_and_a_fraction_needs_its_scale()
    {
        string table = Table(
            "# amplitude,power",
            Words().Select(word => Invariant($"{word / 16000.0},{(word < 5000 ? SineSquared(word / 7000.0) : 1.05)}")));

        Assert.Contains("--drive-scale", await CliRun.RefusalOf(Args("aom", table)));
        var json = await CliRun.JsonOf(Args("aom", table, "--drive-scale", "16000"));

        Assert.Contains("clipped", json.GetProperty("warnings")[0].GetString());
        Assert.False(json.GetProperty("figures").GetProperty("saturation_depth_er").GetProperty("fixed").GetBoolean());
        Assert.Equal(new SineSquaredCurve(7000, 16), Written.Lattice.Curve);
    }

    [Fact]
    public async Task The_trap_is_fitted_at_the_reference_current()
    {
        var json = await CliRun.JsonOf(Args("trap", TrapTable(power: 0.5)));

        Assert.Equal(63, Written.Coil.TrapHz, 0.6);
        Assert.Equal(0, json.GetProperty("warnings").GetArrayLength());
    }

    [Fact]
    public async Task A_trap_that_follows_another_power_fixes_nothing()
    {
        var run = await CliRun.Of(Args("trap", TrapTable(power: 0.4)));

        Assert.Equal(1, run.Status);
        Assert.Matches(@"to the power 0\.(4|39)", run.Output);
    }

    [Fact]
    public async Task The_sine_law_fixes_nothing_where_it_misses_even_if_it_is_asked_for()
    {
        string table = Table("word,depth_er", Words().Select(word => Invariant($"{word},{16 * Math.Pow(SineSquared(word / 7000.0), 2)}")));

        var run = await CliRun.Of(Args("aom", table, "--model", "sine"));

        Assert.Equal(1, run.Status);
        Assert.Contains("--model table", run.Output);
    }

    [Fact]
    public async Task The_file_that_it_started_from_is_never_overwritten()
    {
        string own = _folder.Write("apparatus.toml", Example.Toml), table = Table("I_A,f_Hz", ["5,30", "20,60", "45,90"]);

        Assert.Contains("--out", await CliRun.RefusalOf("calibrate", "trap", table, "--apparatus", own, "--out", _folder.Root));
        Assert.Equal(Example.Toml, File.ReadAllText(own));
    }

    private static IEnumerable<int> Words() => Enumerable.Range(0, 321).Select(row => 25 * row);

    private static double SineSquared(double quarterTurns) => (1 - Math.Cos(Math.PI * quarterTurns)) / 2;

    private double Noise(double sigma) => Normal.Sample(_random, 0, sigma);

    private string TrapTable(double power)
    {
        double[] amps = [10, 14, 17, 20, 23, 26, 30];
        return Table(
            "f (kHz)\tI [A]", amps.Select(current => Invariant($"{(0.063 * Math.Pow(current / 20, power)) + Noise(1e-4)}\t{current}")));
    }

    private string Table(string header, IEnumerable<string> rows) => _folder.Write("data.csv", string.Join('\n', [header, .. rows]));

    private string[] Args(params string[] args) =>
        ["calibrate", .. args, "--apparatus", Repository.Example("apparatus.toml"), "--out", _folder.PathOf("out")];
}
