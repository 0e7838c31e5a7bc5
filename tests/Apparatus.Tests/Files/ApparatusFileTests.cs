using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Files;
using Bridge.Apparatus.Instruments;
using Bridge.Waveforms;

namespace Bridge.Apparatus.Tests.Files;

public sealed class ApparatusFileTests
{
    private const string SineSquared = "saturation_word = 8192\nsaturation_depth_er = 16";

    [Fact]
    public void The_example_is_read_with_its_defaults()
    {
        var apparatus = ApparatusFile.Load(Repository.Example("apparatus.toml"));

        Assert.Equal(
            (60, 80, 0.15, 400, 0),
            (apparatus.Coil.MaxAmps, apparatus.Coil.LagUs, apparatus.Coil.EddyFraction, apparatus.Coil.EddyUs, apparatus.Coil.DelayUs));
        Assert.Equal(80, apparatus.Coil.AmpsAt(2 * 59.228), 1e-12);
        Assert.Equal(8, apparatus.Lattice.Curve.DepthEr(4096), 1e-12);
        Assert.Equal(new ShotSettings { HoldMs = 2, ReturnMs = 2, End = ShotEnding.Return, TriggerTimeoutS = 60 }, apparatus.Shot);
        Assert.Null(apparatus.Interlock);
    }

    [Theory]
    [InlineData("max_amps = 60", "max_amp = 60", "Did you mean 'max_amps'")]
    [InlineData("max_amps = 60", "max_amps = nan", "coil.max_amps is NaN")]
    [InlineData("max_amps = 60", "max_amps = inf", "coil.max_amps is Infinity")]
    [InlineData("max_amps = 60", "max_amps = -1", "above 0")]
    [InlineData("safe_amps = 0", "safe_amps = 61", "between min_amps and max_amps")]
    [InlineData("lag_us = 80", "lag_us = 0", "coil.lag_us is 0")]
    [InlineData("eddy_us = 400", "", "coil.eddy_us is missing")]
    [InlineData("keysight-33500", "keysight-3350", "Did you mean 'keysight-33500'")]
    [InlineData("keysight-33500", "moglabs-xrf", "must put out a voltage")]
    [InlineData("\"falling\"", "\"rising\"", "shot.trigger_edge must be falling: the moglabs-xrf")]
    [InlineData("sample_us = 1\nsaturation", "sample_us = 1.5\nsaturation", "lattice.sample_us does not fit")]
    [InlineData("min_amps = 0\nmax_amps = 60\nsafe_amps = 0", "min_amps = 5\nmax_amps = 60\nsafe_amps = 5", "coil.min_amps cannot be kept")]
    [InlineData("lag_us = 80", "lag_us = 0.02", "coil.lag_us is so short")]
    [InlineData("lab/coil", "lab/+", "cannot be a topic")]
    [InlineData("lab/coil", "lab/#", "cannot be a topic")]
    [InlineData("mqtt://localhost:1883/lab/coil", "COM3", "is not a link")]
    [InlineData(SineSquared, "", "has no calibration")]
    [InlineData(SineSquared, SineSquared + "\ndepth_er_per_volt = 2", "second calibration")]
    [InlineData(SineSquared, "calibration_words = [0, 10, 20]\ncalibration_depths_er = [0, 15, 14]", "value 3 is 14 after 15")]
    [InlineData(SineSquared, "calibration_words = [0, 10, 20]\ncalibration_depths_er = [0, 15]", "as many of each")]
    [InlineData("return_ms = 2", "return_ms = 2\n[mqtt]\npassword_env = \"P\"", "no username")]
    public void A_fault_is_refused_with_its_file_and_line(string sound, string faulty, string expected)
    {
        var error = Assert.Throws<InputException>(() => Edited((sound, faulty)));

        Assert.StartsWith("bench.toml, line ", error.Message, StringComparison.Ordinal);
        Assert.Contains(expected, error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("mqtt://localhost", "mqtt://lab:hunter2@localhost")]
    [InlineData("return_ms = 2", "return_ms = 2\n[mqtt]\nusername = \"lab\"\npassword = \"hunter2\"")]
    public void A_password_in_the_file_is_refused_and_not_repeated(string sound, string faulty)
    {
        var error = Assert.Throws<InputException>(() => Edited((sound, faulty)));

        Assert.Contains("journalled", error.Message, StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_table_of_words_is_inverted_between_its_points()
    {
        var lattice = Edited((SineSquared, "calibration_words = [0, 1000, 5000]\ncalibration_depths_er = [0, 2, 18]")).Lattice;
        var curve = lattice.Curve;

        Assert.Equal((OutputKind.RfAmplitude, 500, 3000, 10), (lattice.Output, curve.Drive(1), curve.Drive(10), curve.DepthEr(3000)));
    }

    [Fact]
    public void A_generator_drives_the_lattice_by_a_line_of_volts()
    {
        var lattice = Edited(
            (SineSquared, "depth_er_per_volt = 4\noffset_volts = 0.1\nlag_us = 5"),
            ("moglabs-xrf", "agilent-33250a"),
            ("carrier_mhz = 80", "")).Lattice;

        Assert.Equal((OutputKind.Volts, 5), (lattice.Output, lattice.LagUs));
        Assert.Equal(2.6, lattice.Curve.Drive(10), 1e-12);
    }

    [Fact]
    public void Credential_files_are_found_beside_the_apparatus_file()
    {
        using var folder = new TempFolder();
        string tables = "\n[mqtt]\nusername = \"lab\"\npassword_file = \"secret\"\n[interlock]\nlink = \"mqtts://localhost/lab/door\"\n";

        var apparatus = ApparatusFile.Load(folder.Write("bench.toml", Samples.Toml + tables));

        Assert.Equal(folder.PathOf("secret"), apparatus.Mqtt.PasswordFile);
        Assert.Equal(new InterlockSettings(new Uri("mqtts://localhost/lab/door"), "closed", 3), apparatus.Interlock);
    }

    private static ApparatusSettings Edited(params (string Old, string New)[] edits) =>
        ApparatusFile.Parse(
            edits.Aggregate(Samples.Toml, (text, edit) => text.Replace(edit.Old, edit.New, StringComparison.Ordinal)), "bench.toml");
}
