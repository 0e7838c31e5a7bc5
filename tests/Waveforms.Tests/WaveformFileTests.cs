using System.Globalization;
using System.Text;
using CsCheck;

namespace Bridge.Waveforms.Tests;

public sealed class WaveformFileTests
{
    private const string Header = "time_us,K_over_K0,S\n";
    private static readonly WaveformScale Experiment = new(50, 10, "e.toml");

    [Theory]
    [MemberData(nameof(SavedForms.Names), MemberType = typeof(SavedForms))]
    public void Every_saved_form_gives_exactly_the_same_numbers_under_a_German_locale(string form)
    {
        CultureInfo.CurrentCulture = new CultureInfo("de-DE");
        var (content, options) = SavedForms.Law.Save(form);

        var waveform = WaveformFile.Read(new MemoryStream(content), "law", new WaveformScale(59.228, 10.6623, "paper.toml"), options);

        AssertRows(SavedForms.Law, waveform);
    }

    [Fact]
    public void Random_waveforms_survive_every_form()
    {
        var number = Gen.OneOf(Gen.Double[-3, 3], Gen.Int[-2, 2000].Select(whole => (double)whole), Gen.Double[1e-300, 1e-5]);
        var rows = Gen.Select(Gen.Int[1, 100_000], number, number).Array[4, 30];
        string[] forms = [.. SavedForms.Names.Select(name => name.Data)];
        Gen.Select(rows, Gen.Int[0, forms.Length - 1].Select(index => forms[index])).CheckSeeded(
            (steps, form) =>
            {
                static string Text(double value) => value.ToString(CultureInfo.InvariantCulture);
                double TimeUs(int row) => steps.Take(row).Sum(step => step.Item1) / 100.0;
                string[][] cells = [.. steps.Select((step, row) => new[] { Text(TimeUs(row)), Text(step.Item2), Text(step.Item3) })];
                cells[0][1] = "0.5";
                var saved = new SavedForms(cells, "50", "10.001");
                var (content, options) = saved.Save(form);
                AssertRows(saved, WaveformFile.Read(new MemoryStream(content), form, Experiment, options));
            },
            iter: 2000);
    }

    [Fact]
    public void Written_numbers_read_back_bit_for_bit() =>
        Gen.Double.Where(double.IsFinite).Array[2, 20].CheckSeeded(
            values =>
            {
                double[] timeUs = [.. values.Select((_, row) => row / 3.0)];
                var read = Read(
                    WaveformFile.Format(new Waveform(timeUs, values, values) { TrapHz = 100.0 / 3, DepthEr = 1.5 }, ("made_by", "a\nb")));
                Assert.Equal(timeUs, read.TimeUs);
                Assert.Equal(values, read.Trap);
                Assert.Equal(values, read.Lattice);
                Assert.Equal((100.0 / 3, 1.5), (read.TrapHz, read.DepthEr));
            },
            iter: 500);

    [Theory]
    [InlineData("# trap_hz = 50.04", 50.04)]
    [InlineData("\"# TRAP_HZ = 50,04\";;", 50.04)]
    [InlineData("# trap_hz: 50.040 Hz,,", 50.04)]
    [InlineData("trap_hz,50.04", 50.04)]
    [InlineData("# the trap_hz is elsewhere", 50)]
    public void A_scale_comes_from_the_file_or_else_the_experiment(string note, double trapHz) =>
        Assert.Equal(trapHz, Read($"{note}\n{Header}0,1,0\n1,1.5,1", Experiment).TrapHz);

    [Fact]
    public void Frequencies_and_depths_become_ratios()
    {
        const string Text = "time_ms,trap_hz,lattice_er\n0,100,0\n0.3,25,5";
        Waveform scaled = Read(Text, Experiment), alone = Read(Text);

        Assert.Equal([4, 0.25, 0, 0.5, 300], [.. scaled.Trap, .. scaled.Lattice, scaled.DurationUs]);
        Assert.Equal([1, 0.0625, 0, 1, 100, 5], [.. alone.Trap, .. alone.Lattice, alone.TrapHz!.Value, alone.DepthEr!.Value]);
    }

    [Fact]
    public void A_sample_time_stands_in_for_a_time_column() =>
        Assert.Equal([0, 0.1, 0.2, 0.3], Read("K/K0,S (%)\n1,0\n1,10\n1,20\n1,30", options: new TableOptions { SampleUs = 0.1 }).TimeUs);

    [Fact]
    public void Without_any_scale_a_push_is_refused() =>
        Assert.Contains(
            "`Experiment`",
            Assert.Throws<InputException>(() => WaveformScale.Resolve(Read($"{Header}0,1,0\n1,1,1"), "w.csv", null)).Message);

    [Theory]
    [InlineData("", "no rows of numbers")]
    [InlineData(Header, "no rows of numbers")]
    [InlineData(Header + "0,1,0", "line 2: this is the only row")]
    [InlineData(Header + "1,1,0\n2,1,0", "line 2: time starts at 1")]
    [InlineData(Header + "0,1,0\n\n2,1,0\n1,1,0", "line 5: time goes from 2 to 1")]
    [InlineData(Header + "0,1,0\n1,NaN,0", "line 3: column 'K_over_K0' is 'NaN'")]
    [InlineData(Header + "0,1,0\n1,9.9e37,0", "line 3: column 'K_over_K0' is 9.9e37, which an instrument writes for an overload")]
    [InlineData(Header + "0,1,0\n1,1,-inf", "line 3: column 'S' is '-inf'")]
    [InlineData(Header + "0,,\n1,,\n2,1,0\n3,1,0", "line 2: column 'K_over_K0' has no value")]
    [InlineData(Header + "0,1,0\n1,1,0\n1,1,0\n2,1,0", "line 4: time goes from 1 to 1")]
    [InlineData(Header + "0,1,0\n1,1,1e999", "line 3: column 'S' is '1e999'")]
    [InlineData(Header + "0,1,0\n1,1,0\n#N/A,1,0", "line 4: column 'time_us' is '#N/A'")]
    [InlineData(Header + "O,1,0\n0,1,0\n1,1,0", "line 2: column 'time_us' is 'O'")]
    [InlineData(Header + "0,x,0\n1,1,0\n2,1,0", "line 2: column 'K_over_K0' is 'x'")]
    [InlineData(Header + "0,1,0\n1,1,0\n2,1", "line 4: column 'S' has no value")]
    [InlineData(Header + "0,1,0\n1,1,0\n2,1,5,0", "line 4: this row has 4 values")]
    [InlineData(Header + "0,1,0\n1,1,0\n" + Header + "2,1,0", "line 4: 'time_us,K_over_K0,S' interrupts")]
    [InlineData(Header + "0,0,1,0,0,0\n2,5,1,5,0,5", "save the table again with semicolons")]
    [InlineData("t;K/K0;S\n0;1;0\n1;1;1", "`TimeUnit`")]
    [InlineData("t (?s);K/K0;S\n0;1;0\n1;1;1", "`TimeUnit`")]
    [InlineData("t_us;K/K0;S\n0;1;0\n1.500;1;1", "line 3: '1.500' could have a decimal mark or a thousands separator. Pass `DecimalMark`")]
    [InlineData("t_us;K/K0;S\n0;1,5;0\n1;1.5;1", "line 3: column 'K/K0' is '1.5', but the table's decimal mark is ','")]
    [InlineData("0,1,0\n1,1,1", "`Columns` time_us,K_over_K0,S")]
    [InlineData("time_us,K,S\n0,1,0\n1,1,1", "no column is the trap")]
    [InlineData("time_us,K/K0,S,s\n0,1,0,0\n1,1,1,1", "could both be the lattice")]
    [InlineData("time_us,K/K0,S [V]\n0,1,0\n1,1,1", "takes no unit")]
    [InlineData("time_us,trap_hz,S\n0,1,0\n1,-1,1", "line 3: column 'trap_hz' is negative")]
    [InlineData("# trap_hz = 50.06\n" + Header + "0,1,0\n1,1,1", "e.toml gives 50. They must agree within 0.1%")]
    [InlineData("# trap_hz = 50,000\n" + Header + "0,1,0\n1,1.5,1", "line 1: trap_hz is '50,000'")]
    [InlineData("# dept_er = 12\n" + Header + "0,1,0\n1,1,1", "Did you mean 'depth_er'?")]
    [InlineData("# format_version = 2\n" + Header + "0,1,0\n1,1,1", "newer version")]
    public void A_refusal_names_the_file_the_place_and_the_remedy(string text, string expected)
    {
        string message = Assert.Throws<InputException>(() => Read(text, Experiment)).Message;

        Assert.StartsWith("w.csv", message);
        Assert.Contains(expected, message);
    }

    private static Waveform Read(string text, WaveformScale? experiment = null, TableOptions? options = null) =>
        WaveformFile.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), "w.csv", experiment, options);

    private static void AssertRows(SavedForms saved, Waveform waveform)
    {
        Assert.Equal(saved.Rows.Select(row => SavedForms.Number(row[0])), waveform.TimeUs.ToArray());
        Assert.Equal(saved.Rows.Select(row => SavedForms.Number(row[1])), waveform.Trap.ToArray());
        Assert.Equal(saved.Rows.Select(row => SavedForms.Number(row[2])), waveform.Lattice.ToArray());
    }
}
