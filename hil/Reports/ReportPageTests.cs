using System.Xml.Linq;
using Bridge.Hil.WebConsole;
using Bridge.Reports.Layout;
using Bridge.Reports.Plots;

namespace Bridge.Hil.Reports;

public sealed class ReportPageTests(Browser browser) : IClassFixture<Browser>
{
    private const string Awkward = "a<b>&\"c\".csv";

    private const string CornerColours = """
        async () => {
          const image = new Image();
          image.src = document.querySelector("image").getAttribute("href");
          await image.decode();
          const canvas = new OffscreenCanvas(image.width, image.height).getContext("2d");
          canvas.drawImage(image, 0, 0);
          const colour = (x, y) => canvas.getImageData(x * (image.width - 1), y * (image.height - 1), 1, 1).data.slice(0, 3).join();
          return [colour(0, 1), colour(1, 1), colour(0, 0)];
        }
        """;

    [Fact]
    public async Task A_browser_shows_a_heat_map_the_right_way_up_and_saves_it_as_SVG()
    {
        using var folder = new TempFolder();
        var map = new HeatMap(Awkward, "x", "y", "z", [0, 1], [0, 1], [[0, 1], [double.NaN, 0.5]]);
        folder.Write("report.html", new Report(Awkward, new Verdict(Tone.Good, "Fine.")).Figures(map).ToHtml());
        List<string> errors = [];

        var page = await browser.OpenAsync(new Uri(folder.PathOf("report.html")).AbsoluteUri, errors);
        var download = await page.RunAndWaitForDownloadAsync(() => page.ClickAsync("text=Save as SVG"));

        Assert.Empty(errors);
        Assert.Equal(Awkward, await page.InnerTextAsync("h1"));
        Assert.Equal(Awkward, XElement.Load(await download.PathAsync()).Element("{http://www.w3.org/2000/svg}title")?.Value);

        // The two ends of viridis, and the grey of a missing value.
        Assert.Equal(["68,1,84", "253,231,37", "196,196,196"], await page.EvaluateAsync<string[]>(CornerColours));
    }
}
