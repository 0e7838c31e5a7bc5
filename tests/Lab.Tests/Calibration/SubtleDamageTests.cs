using Bridge.Apparatus.Lattice;
using Bridge.Lab.Calibration;
using Bridge.Waveforms;
using Bridge.Waveforms.Tables;

namespace Bridge.Lab.Tests.Calibration;

/// <summary>Damage that is small enough to pass for noise or for rounding.</summary>
public sealed class SubtleDamageTests
{
    private static readonly SimulatedStep Short = new(SimulatedStep.Example.Coil, Points: 250, Noise: 0.001);

    [Theory]
    [InlineData(3)]
    [InlineData(6)]
    public void A_coarse_AOM_table_that_is_clipped_in_the_dark_gives_the_law(double floor)
    {
        double[] words = [.. Enumerable.Range(0, 35).Select(row => 250.0 * row)];
        double[] powers = [.. words.Select(word => Math.Max(floor, Math.Round(100 * Math.Pow(Math.Sin(Math.PI * word / 16_000), 2))))];
        var table = SimulatedStep.Table("word", words, "power_mW", powers);

        var findings = AomCalibration.Run(table, SimulatedStep.Example.Lattice, new AomTableOptions { PeakDepthEr = 16 });

        Assert.Null(findings.Curve);
        Assert.Equal(8000, findings.Estimates[0].Value, 80.0);
        Assert.Contains(findings.LeftOut, rows => rows.Flaw == Flaw.Clipped);
    }

    [Fact]
    public void A_table_bridges_a_peak_that_is_barely_clipped()
    {
        var findings = TabulateClipped(ceiling: 99.5, lastWord: 9000);

        Assert.Contains(findings.LeftOut, rows => rows.Flaw == Flaw.Clipped);
        var curve = new TabulatedCurve(findings.Curve!.Drives, findings.Curve.DepthsEr);
        Assert.Equal(4000, curve.Drive(4), 20.0);
    }

    [Theory]
    [InlineData(97, 9500)]
    [InlineData(99.5, 8200)]
    public void A_table_is_refused_if_more_is_clipped_or_nothing_is_measured_past_the_peak(double ceiling, int lastWord) => Assert.Contains(
        "is clipped", Assert.Throws<InputException>(() => TabulateClipped(ceiling, lastWord)).Message, StringComparison.Ordinal);

    [Fact]
    public void Rounded_decibels_that_repeat_at_the_peak_are_not_called_clipped()
    {
        double[] words = [.. Enumerable.Range(0, 35).Select(row => 250.0 * row)];
        double Decibels(double word) => Math.Round(10 * Math.Log10(1 + (100 * Math.Pow(Math.Sin(Math.PI * word / 16_250), 2))), 2);
        var table = SimulatedStep.Table("word", words, "power_dBm", Array.ConvertAll(words, Decibels));

        var findings = AomCalibration.Run(table, SimulatedStep.Example.Lattice, new AomTableOptions { PeakDepthEr = 16 });

        Assert.Equal(Decibels(8000), Decibels(8250));
        Assert.Empty(findings.LeftOut);
        Assert.Equal(8125, findings.Estimates[0].Value, 20.0);
    }

    [Fact]
    public void A_small_burst_at_the_start_of_a_trace_is_left_out()
    {
        var (timeUs, amps) = Short.Record(1);

        var findings = Calibrate(timeUs, [.. amps.Select((value, row) => row < 5 ? value + 0.3 : value)]);

        Assert.Equal([1, 2, 3, 4, 5], Assert.Single(findings.LeftOut).Lines);
        Assert.All(findings.Estimates, estimate => Assert.True(estimate.IsFixed));
    }

    [Fact]
    public void A_coarse_trace_with_no_noise_before_its_step_gets_a_warning()
    {
        var (timeUs, amps) = Short.Record(1);

        var findings = Calibrate(timeUs, [.. amps.Select(value => Math.Max(10.4, 0.04 * Math.Round(value / 0.04)))]);

        Assert.Contains(findings.Warnings, warning => warning.Contains("on the scope's screen", StringComparison.Ordinal));
    }

    [Fact]
    public void A_trace_that_is_too_short_says_so_before_it_asks_for_a_column()
    {
        var table = SimulatedStep.Table("CH1", [0.1, 0.2, 0.4], "CH2", [0.3, 0.2, 0.1]);

        var refusal = Assert.Throws<InputException>(() => CoilCalibration.Run(table, Short.Coil, new CoilTraceOptions()));

        Assert.Contains("too short", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_trace_whose_readings_are_all_missing_says_which_column_has_numbers()
    {
        var (timeUs, amps) = Short.Record(1);

        var refusal = Assert.Throws<InputException>(() => Calibrate(timeUs, Array.ConvertAll(amps, _ => double.NaN)));

        Assert.Contains("numbers only in column 'time_us'", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void One_trap_frequency_far_beyond_its_stated_error_is_left_out()
    {
        double[] amps = [10, 15, 20, 25, 30, 40];
        double[] missesHz = [1.1, 0.1, -0.12, 0.08, -0.1, 0.11];
        double[] hertz = [.. amps.Zip(missesHz, (current, miss) => (60 * Math.Sqrt(current / 20)) + miss)];
        TableColumn[] columns =
        [
            new(1, Heading.Parse("current_A"), amps, null),
            new(2, Heading.Parse("trap_Hz"), hertz, null),
            new(3, Heading.Parse("error_Hz"), [.. amps.Select(_ => 0.1)], null),
        ];

        var findings = TrapCalibration.Run(new NumberTable("data", amps.Length, columns, "row", row => row + 1), Short.Coil);

        Assert.Equal([1], Assert.Single(findings.LeftOut).Lines);
        Assert.True(findings.Estimates[0].IsFixed);
        Assert.Equal(60, findings.Estimates[0].Value, 0.1);
    }

    // An AOM that is passed twice, which the sin² law does not fit.
    private static Findings TabulateClipped(double ceiling, int lastWord)
    {
        var random = new Random(1);
        double[] words = [.. Enumerable.Range(0, 1 + (lastWord / 100)).Select(row => 100.0 * row)];
        double Power(double word) => (100 * Math.Pow(Math.Sin(Math.PI * word / 16_000), 4)) + random.Between(-0.1, 0.1);
        var table = SimulatedStep.Table("word", words, "power_mW", [.. words.Select(word => Math.Min(ceiling, Power(word)))]);
        return AomCalibration.Run(table, SimulatedStep.Example.Lattice, new AomTableOptions { PeakDepthEr = 16 });
    }

    private static Findings Calibrate(double[] timeUs, double[] amps) =>
        CoilCalibration.Run(SimulatedStep.Table("time_us", timeUs, "field_A", amps), Short.Coil, new CoilTraceOptions { StepVolts = 0.5 });
}
