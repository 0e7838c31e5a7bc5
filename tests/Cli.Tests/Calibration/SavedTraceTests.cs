using System.IO.Compression;
using static Bridge.Cli.Tests.Calibration.SavedData;

namespace Bridge.Cli.Tests.Calibration;

/// <summary>One step of 5 A, as instruments and people save and spoil it. In volts, the probe gives 0.1 V/A.</summary>
public sealed class SavedTraceTests : IDisposable
{
    private const string Flags = "--step-volts 0.5 --json";
    private const string Probe = "--amps-per-unit 10";
    private const string Plain = "time (us),field (A)\n";

    private static readonly (double[] TimeUs, double[] Amps) Trace = new SimulatedStep(
        SimulatedStep.Example.Coil with { LagUs = 110, EddyFraction = 0.22, EddyUs = 500 }, Points: 500, Noise: 0.001).Record(seed: 1);

    // The places of a row: 0 count, 1 s, 2 ms, 3 µs, 4 A, 5 V, 6 mV, 7 mA, 8 the generator's volts.
    private static readonly Dictionary<string, (string Header, string Row, string Flags)> Forms = new()
    {
        ["Rigol without a count"] = ("CH1,Start,Increment,\nVolt,-4.0e-04,8.0e-06\n", "{5:e4},", Probe),
        ["Rigol, two channels without a count"] =
            ("CH1,CH2,Start,Increment,\nVolt,Volt,-4e-04,8e-06\n", "{8},{5:e4},", $"{Probe} --signal CH2"),
        ["Rigol in capitals"] = ("CH1,START,INCREMENT,\nVolt,-4.0e-04,8.0e-06\n", "{5:e4},", Probe),
        ["wide brackets"] = ("time （us）,field （A）\n", "{3},{4:F4}", ""),
        ["Rigol with t0"] = ("CH1V,t0 = -4.0e-04s, tInc = 8.0e-06,\n", "{5:e4},,", Probe),
        ["Tektronix MSO"] = (
            "Model,MSO54\nChannel,CH1\nHorizontal Units,s\nSample Interval,8e-06\nRecord Length,500\nVertical Units,A\n\nTIME,CH1\n",
            "{1:e6},{4:F4}", ""),
        ["Tektronix, two channels"] = (
            "Model,DPO4104\nHorizontal Units,S,\nVertical Units,V,A\nVertical Scale,1,2\nLabel,,\nTIME,CH1,CH2\n",
            "{1:e6},{8},{4:F4}", "--signal CH2"),
        ["LeCroy"] = (
            "LECROYHDO4034,1,Waveform\nSegments,1,SegmentSize,500\nSegment,TrigTime,TimeSinceSegment1\n"
            + "#1,01-Jan-2026 10:00:00,0\nTime,Ampl\n",
            "{1},{5:F6}", Probe),
        ["Siglent"] = (
            "Record Length,Analog:500\nSample Interval,CH1:8.0E-06\nVertical Units,CH1:A\nHorizontal Units,s\nSource,CH1\nSecond,Value\n",
            "{1:F9},{4:F4}", ""),
        ["Yokogawa"] = (
            "\"Model\",\"DLM\"\n\"TraceName\",\"CH1\"\n\"BlockSize\",500\n\"VUnit\",\"A\"\n\"HResolution\",8.0E-06\n\"HOffset\",-4.0E-04\n"
            + "\"HUnit\",\"s\"\n\"Date\",\"2026/01/01\"\n\"Time\",\"10:00:00\"\n\n", ",{4:F4},", ""),
        ["Keysight with settings"] =
            ("Points:,500\nXInc:,8e-6\nXOrg:,-4e-4\nXUnits:,second\nYUnits:,Ampere\nMin Bandwidth:,0\n", "{1},{4:F4}", ""),
        ["one channel under its interval"] = ("Sample Interval: 8 us\nVertical Units: mA\n", "{7:F1}", ""),
        ["one channel under its rate"] = ("# Sample rate: 125 kHz\ncurrent in A\n", "{4:F4}", ""),
        ["X for the time"] = ("X,CH 1 (V)\n", "{1:F8},{5:F4}", $"{Probe} --time-unit s"),
        ["millivolts with their scale"] = ("Time,Channel A\n(ms),(mV)\n\n", "{2:F6},{6:F3}", "--amps-per-unit 0.01"),
        ["times rounded until they repeat"] = ("time (ms),field (A)\n", "{2:F2},{4:F4}", ""),
        ["times of three digits"] = ("time (s),field (A)\n", "{1:e2},{4:F4}", ""),
        ["a counter and errors"] = (",time_us,field_mA,field_err_mA\n", "{0},{3},{7:F1},5", ""),
        ["LabVIEW, no times"] =
            (LabView('\t', ',', "No", "Y_Unit_Label|Amps\nX0|-4,0E-4\nDelta_X|8,0E-6", "X_Value|Field"), "\t{4:F6}", ""),
        ["LabVIEW, one time"] =
            (LabView(',', '.', "One", "Y_Unit_Label|Volts|Amps", "X_Value|Set|Field"), "{1:F6},{8},{4:F6}", "--signal Field"),
        ["LabVIEW, many times"] = (
            LabView('\t', ',', "Multi", "Y_Unit_Label|Volts||Amps", "X_Value|Set|X_Value|Field"),
            "{2:F6}\t{8}\t{1:F6}\t{4:F6}", "--signal Field"),
    };

    private readonly SavedData _data = new();

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    public void Dispose() => _data.Dispose();

    [Theory]
    [MemberData(nameof(FormNames))]
    public async Task The_times_and_units_are_those_that_the_file_states(string form)
    {
        var (header, row, flags) = Forms[form];
        string rows = header.Contains("Decimal_Separator\t,", StringComparison.Ordinal) ? Rows(row).Replace('.', ',') : Rows(row);

        AssertTrueFigures(await _data.Calibrate("coil", header + rows, $"{Flags} {flags}"));
    }

    [Theory]
    [InlineData(CompressionLevel.NoCompression)]
    [InlineData(CompressionLevel.Optimal)]
    public async Task A_NumPy_archive_gives_the_figures(CompressionLevel level) => AssertTrueFigures(await _data.Calibrate(
        "coil", SavedForms.Npz(level, ("time_us", Trace.TimeUs), ("shots", [3]), ("field_A", Trace.Amps)), Flags));

    [Fact]
    public async Task A_MATLAB_file_is_named_with_the_way_to_save_it()
    {
        var run = await _data.Calibrate("coil", [.. "MATLAB 5.0 MAT-file, Platform: GLNXA64"u8, .. new byte[86], 0, 1, .. "IM"u8], Flags);

        Assert.Equal(2, run.Status);
        Assert.Matches(@"MATLAB \.mat file.*writetable", run.Error);
    }

    [Theory]
    [InlineData("Channel A")]
    [InlineData("ch_A")]
    [InlineData("Coil A")]
    [InlineData("A")]
    public async Task A_channels_letter_gives_no_gain(string heading)
    {
        string text = $"Time (us),{heading}\n{Rows("{3},{5:F5}")}";

        var gain = (await _data.Calibrate("coil", text, Flags)).Json.GetProperty("figures").GetProperty("amps_per_volt");

        Assert.Contains("--amps-per-unit", gain.GetProperty("doubt").GetString());
        AssertTrueFigures(await _data.Calibrate("coil", text, $"{Flags} {Probe}"));
    }

    [Fact]
    public async Task A_scale_for_volts_on_millivolts_is_refused_with_the_right_one()
    {
        var run = await _data.Calibrate("coil", $"Time,Channel A\n(ms),(mV)\n\n{Rows("{2:F6},{6:F3}")}", $"{Flags} {Probe}");

        Assert.Equal(2, run.Status);
        Assert.Matches(@"is in mV.*--amps-per-unit 0\.01", run.Json.GetProperty("error").GetString());
    }

    [Fact]
    public async Task The_column_that_was_fitted_is_named()
    {
        string text = $"X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-4.0e-04,8.0e-06\n{Rows("{0},{8},{5:e4},")}";

        var counted = await _data.Calibrate("coil", text, $"{Probe} --signal 2");
        var named = await _data.Calibrate("coil", text, $"{Flags} {Probe} --signal CH2");

        Assert.Contains("The signal is column 2, 'CH1 [Volt]', in Volt", counted.Output);
        Assert.Contains("For column 'CH2 [Volt]', give its heading", counted.Error);
        AssertTrueFigures(named);
        Assert.Equal(3, Column(named, "signal").GetProperty("number").GetInt32());
        Assert.Equal("Volt", Column(named, "signal").GetProperty("unit").GetString());
    }

    [Theory]
    [InlineData("24", "outlier", new[] { 55 })]
    [InlineData("0", "outlier", new[] { 2, 60, 61, 501 })]
    [InlineData("9.9e37", "overload", new[] { 122 })]
    [InlineData("-inf", "overload", new[] { 2, 3, 300 })]
    [InlineData("NaN", "missing", new[] { 70 })]
    [InlineData("", "missing", new[] { 500, 501 })]
    [InlineData("", "missing", new[] { 2, 3, 4, 501 })]
    public async Task Bad_readings_are_left_out_and_named(string cell, string reason, int[] lines)
    {
        var text = (Plain + Rows("{3},{4:F4}")).Split('\n')
            .Select((line, index) => lines.Contains(index + 1) ? $"{line.Split(',')[0]},{cell}" : line);

        var run = await _data.Calibrate("coil", string.Join('\n', text), Flags);

        AssertTrueFigures(run);
        Assert.Equal(lines, LeftOut(run, reason));
        Assert.Contains($"line {lines[0]}", run.Error);
    }

    [Theory]
    [InlineData(0, 14.9, 1)]
    [InlineData(10.1, 20, 1)]
    [InlineData(0, 14.6, -1)]
    [InlineData(10.4, 20, -1)]
    public async Task A_trace_clipped_at_either_end_fixes_nothing(double lowest, double highest, int sign)
    {
        var rows = Trace.TimeUs.Zip(Trace.Amps, (time, amps) => new object[] { time, sign * Math.Clamp(amps, lowest, highest) });

        var run = await _data.Calibrate("coil", Plain + Lines("{0},{1:F4}", rows), "--step-volts 0.5");

        Assert.Equal(1, run.Status);
        Assert.Contains("clipped", run.Output);
        Assert.False(_data.WroteApparatus);
    }

    [Fact]
    public async Task A_signal_in_decibels_is_refused() =>
        Assert.Contains("decibels", (await _data.Calibrate("coil", $"time_us,CH1 (dBV)\n{Rows("{3},{5}")}", Flags)).Error);

    private static void AssertTrueFigures(CliRun run) =>
        AssertFigures(run, ("amps_per_volt", 10), ("lag_us", 110), ("eddy_fraction", 0.22), ("eddy_us", 500));

    private static string Rows(string format) => Lines(format, Trace.TimeUs.Zip(Trace.Amps).Select((point, row) =>
    {
        var (us, amps) = point;
        return new object[] { row, us / 1e6, us / 1e3, us, amps, amps / 10, amps * 100, amps * 1000, us < 0 ? 1 : 1.5 };
    }));

    private static string LabView(char separator, char mark, string timeColumns, string channels, string names) =>
        ($"LabVIEW Measurement|\nWriter_Version|2\nSeparator|{(separator == ',' ? "Comma" : "Tab")}\nDecimal_Separator|{mark}\n"
            + $"X_Columns|{timeColumns}\n***End_of_Header***|\n|\n{channels}\n***End_of_Header***|\n{names}|Comment\n")
        .Replace('|', separator);
}
