using System.Globalization;
using System.Xml.Linq;
using Bridge.Lab.Common;
using Bridge.Reports.Layout;
using Bridge.Reports.Plots;
using CsCheck;

namespace Bridge.Reports.Tests.Layout;

public sealed class ReportTests
{
    private const string Awkward = "a<b>&\"c\".csv";

    [Fact]
    public void Users_text_stays_text_in_every_block()
    {
        var plot = new LinePlot(Awkward, Awkward, Awkward + "\u0001\ud800") { Caption = Awkward }.Line(Awkward, [0, 1], [0, 1]).Limit(
            Awkward, 1);
        string html = new Report(Awkward, new Verdict(Tone.Bad, Awkward, new Headline(Awkward, Awkward, Awkward)))
            .Section(Awkward).Text(Awkward).Warning(Awkward).Table([Awkward], [[Awkward]]).Listing(Awkward, Awkward).Figures(plot).ToHtml();

        Assert.DoesNotContain("<b>", html);
        var main = XElement.Parse(
            html[html.IndexOf("<main>", StringComparison.Ordinal)..html.IndexOf("<script>", StringComparison.Ordinal)]);
        Assert.Equal(19, main.Value.Split(Awkward).Length - 1);
    }

    [Fact]
    public void A_spike_of_one_sample_in_a_million_is_drawn_at_its_place()
    {
        double[] x = [.. Enumerable.Range(0, 1_000_000).Select(index => (double)index)];
        double[] y = new double[x.Length];
        (y[250_001], y[750_001]) = (1, -1);

        string svg = new LinePlot("", "", "").Line("", x, y).ToSvg();

        string path = XElement.Parse(svg).Elements().Single(element => (string?)element.Attribute("transform") == "scale(.1)")
            .Attribute("d")!.Value;
        var points = path[1..].Split('L').Select(pair => pair.Split(' ').Select(double.Parse).ToArray()).ToArray();
        double[] off = [.. points.Where(point => point[1] != points[0][1])
            .Select(point => (point[0] - points[0][0]) / (points[^1][0] - points[0][0]))];
        Assert.Equal([0.25, 0.75], off, (a, b) => Math.Abs(a - b) < 1e-3);
        Assert.InRange(svg.Length, 0, 30_000);
    }

    [Fact]
    public void A_report_full_of_noise_is_under_2_MB_and_the_same_in_any_locale()
    {
        var random = new Random(1);
        double[] Noise(int length) => [.. Enumerable.Range(0, length).Select(_ => random.NextDouble() - 0.5)];
        double[] x = [.. Noise(200_000).Order()], y = Noise(x.Length), axis = [.. Noise(600).Order()];
        var map = new HeatMap("Map", "x", "y", "z", axis, axis, [.. axis.Select(_ => Noise(axis.Length))]);
        var lines = new LinePlot("Lines", "x", "y").Line("a", x, y).Steps("b", x, y);
        string Render(string culture)
        {
            CultureInfo.CurrentCulture = new CultureInfo(culture);
            return new Report("Noise", new Verdict(Tone.Good, "")).Figures([.. Enumerable.Repeat(map, 6), .. Enumerable.Repeat(lines, 10)])
                .Figures(new LinePlot("Points", "x", "y").Points("a", x, y)).ToHtml();
        }

        string html = Render("sv-SE");

        Assert.Equal(Render(""), html);
        Assert.InRange(html.Length, 0, 2_000_000);
    }

    [Fact]
    public void Any_numbers_give_a_well_formed_figure() =>
        Gen.Select(Gen.OneOf(Gen.Double, Gen.Double.Special, Gen.Double[1, 1 + 1e-12]).Array[0, 5], Gen.Bool).CheckSeeded(
            (values, logarithmic) =>
            {
                var plot = new LinePlot("", "", "") { LogX = logarithmic, LogY = logarithmic }.Line("", values, values)
                    .Points("", values, values);
                Assert.DoesNotMatch("NaN|Infinity|[ML ]-", string.Concat(XElement.Parse(plot.ToSvg()).Elements().Attributes("d")));
            },
            iter: 2000);

    [Theory]
    [InlineData(0.87083, "0.871")]
    [InlineData(1.6512e-3, "1.65e-3")]
    [InlineData(1504, "1500")]
    [InlineData(-9.996e-5, "-1e-4")]
    [InlineData(double.NaN, "n/a")]
    public void Numbers_read_as_a_person_writes_them(double value, string text) => Assert.Equal(text, Readable.Number(value));
}
