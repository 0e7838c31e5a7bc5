using System.Globalization;
using System.Text;
using Bridge.DeviceGateway.Options;
using Bridge.DeviceGateway.Security;
using Bridge.DeviceGateway.Service;
using Bridge.Hil.Drivers;
using Bridge.Hil.Fixtures;
using Bridge.Lab.Simulated;
using Bridge.Protos.V1;
using Bridge.WebConsole;
using Deque.AxeCore.Playwright;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Bridge.Hil.WebConsole;

/// <summary>With SCREENSHOTS set to a folder, these also save pictures at widths of 1280 and 1920.</summary>
public sealed class BrowserTests(Browser browser) : IClassFixture<Browser>
{
    private const string Markup = "<img src=x onerror=alert(1)>&\"";
    private const string Header = "time_us,K_over_K0,S\n";
    private static readonly string Law = File.ReadAllText(Repository.Example("law.csv"));
    private readonly List<string> _errors = [];

    [Fact]
    public async Task A_waveform_is_refused_and_another_dry_run_fired_aborted_and_compared()
    {
        await using var lab = await ConsoleLab.StartAsync();
        var page = await browser.OpenAsync(lab.Url, _errors);
        await Expect(page.Locator("#mode")).ToContainTextAsync("SIMULATED");

        await ChooseAsync(page, "typo.csv", Header + "0,1,0\n10,oops,0\n");
        await Expect(page.Locator("#verdict")).ToContainTextAsync("Refused. typo.csv, line 3");
        await ChooseAsync(page, "steep.csv", Header + "0,1,0\n500,1,1\n600,2.6,1\n1500,2,1\n");
        await Expect(page.Locator("#margins .bad")).ToContainTextAsync(["coil.max_amps", "coil.supply_volts"]);
        await page.WaitForFunctionAsync(
            "() => document.querySelector('.plot.volts')?.layout.shapes.some(s => s.name === 'violation' && s.x0 >= 499 && s.x0 < 501)");
        await Expect(page.Locator("#arm")).ToBeDisabledAsync();
        await InspectAsync(page, "refused");

        await ChooseAsync(page, $"{Markup}.csv", Law);
        await Expect(page.Locator("#verdict")).ToContainTextAsync($"{Markup}.csv is within every limit.");
        await page.ClickAsync("#dry-run");
        await Expect(page.Locator("#dry-result")).ToContainTextAsync("phase spread");
        string spread = (await page.InnerTextAsync("#dry-result")).Split("phase spread ")[1].Split(',')[0];
        Assert.Equal(2.74e-3, double.Parse(spread, CultureInfo.InvariantCulture), 2.7e-4);
        await Expect(page.Locator("figure:has(.trap) .key.second")).ToHaveTextAsync("Dry run");
        Assert.Equal(0, lab.Bench.ShotCount);

        await page.ClickAsync("#arm");
        await page.ClickAsync("#fire");
        await Expect(page.Locator("#shot")).ToHaveTextAsync("Shot 1: done");
        await ChooseAsync(page, "gentle.csv", Header + "0,1,0\n400,1.2,0.8\n1500,1.9,0.8\n");
        await Expect(page.Locator("#hint")).ToContainTextAsync("gentle.csv");
        await page.ClickAsync("#arm");
        await Expect(page.Locator("#shot")).ToHaveTextAsync("Shot 2: armed");
        Assert.Equal(20, lab.Bench.CommandAmps, 0.01);

        await page.CheckAsync("#shot-1");
        await page.CheckAsync("#shot-2");
        await Expect(page.Locator("#comparison-plots figure:has(.word) .key")).ToHaveTextAsync(["Shot 1", "Shot 2"]);
        await Expect(page.Locator("#shots")).ToContainTextAsync($"{Markup}.csv");
        await InspectAsync(page, "armed");
        await page.Locator("#comparison-plots .word").ScrollIntoViewIfNeededAsync();
        await Expect(page.Locator("#abort")).ToBeInViewportAsync(new() { Ratio = 1 });
        await page.ClickAsync("#abort");
        await Expect(page.Locator("#shot")).ToHaveTextAsync("Shot 2: aborted");
        await Expect(page.Locator("#owner")).ToHaveTextAsync("nobody");

        Assert.Equal((1, 0.0), (lab.Bench.ShotCount, lab.Bench.CommandAmps));
        await Expect(page.Locator("img")).ToHaveCountAsync(0);
        await FinishAsync(page);
    }

    [Fact]
    public async Task It_works_by_keyboard_and_a_page_that_closes_leaves_nothing_armed()
    {
        await using var lab = await ConsoleLab.StartAsync();
        var page = await browser.OpenAsync(lab.Url, _errors);
        await Expect(page.Locator("#mode")).ToContainTextAsync("SIMULATED");
        var chooser = await page.RunAndWaitForFileChooserAsync(() => TabToAndPressAsync(page, "file"));
        await chooser.SetFilesAsync(Repository.Example("law.csv"));

        await TabToAndPressAsync(page, "arm");
        await TabToAndPressAsync(page, "fire");
        await Expect(page.Locator("#shot")).ToHaveTextAsync("Shot 1: done");
        await TabToAndPressAsync(page, "arm");
        await Expect(page.Locator("#shot")).ToHaveTextAsync("Shot 2: armed");
        await TabToAndPressAsync(page, "abort");
        await Expect(page.Locator("#shot")).ToHaveTextAsync("Shot 2: aborted");
        await TabToAndPressAsync(page, "arm");
        await Expect(page.Locator("#shot")).ToHaveTextAsync("Shot 3: armed");
        await FinishAsync(page);

        await DriverRig.UntilAsync(() => lab.Gateway.Status.Current.Shot.State == ShotState.Aborted);
        Assert.Equal((1, 0.0), (lab.Bench.ShotCount, lab.Bench.CommandAmps));
    }

    [Fact]
    public async Task A_lost_link_and_a_lost_gateway_are_shown_until_they_return()
    {
        await using var lab = await ConsoleLab.StartAsync();
        var page = await browser.OpenAsync(lab.Url, _errors);
        await Expect(page.Locator("#mode")).ToContainTextAsync("SIMULATED");
        await page.EvaluateAsync(
            """
            text => {
              const dataTransfer = new DataTransfer();
              dataTransfer.items.add(new File([text], 'dropped.csv'));
              dispatchEvent(new DragEvent('drop', { dataTransfer }));
            }
            """,
            Law);
        await Expect(page.Locator("#arm")).ToBeEnabledAsync();
        await Expect(page.Locator(".plot.volts")).ToBeVisibleAsync();

        lab.Lab.Bench.LatticePort.Unplug();
        await Expect(page.Locator("#devices .lattice")).ToContainTextAsync("OutputUNKNOWNLinkLOST");
        await Expect(page.Locator("#arm")).ToBeDisabledAsync();
        await InspectAsync(page, "link-lost");
        lab.Lab.Bench.LatticePort.Plug();
        await Expect(page.Locator("#devices .lattice")).ToContainTextAsync("Outputsafe, read backLinkconnected");
        await Expect(page.Locator("#arm")).ToBeEnabledAsync();
        Assert.Empty(_errors);

        await page.Context.SetOfflineAsync(true);
        await Expect(page.Locator("#lost")).ToContainTextAsync("No connection");
        await Expect(page.Locator("#devices .good").First).ToHaveCSSAsync("color", "rgb(95, 99, 104)");
        await Expect(page.Locator("#arm")).ToBeDisabledAsync();
        await page.ClickAsync("#abort");
        await Expect(page.Locator("#notice")).ToContainTextAsync("NOT CONFIRMED");
        await InspectAsync(page, "offline");
        await page.Context.SetOfflineAsync(false);
        await Expect(page.Locator("#lost")).ToBeHiddenAsync();
        await Expect(page.Locator("#arm")).ToBeEnabledAsync();

        // The browser itself notes each request that it could not send.
        await FinishAsync(page, expected: "ERR_INTERNET_DISCONNECTED");
    }

    [Fact]
    public async Task A_spike_of_one_sample_in_a_million_is_drawn_with_few_points_and_can_be_zoomed_in_on()
    {
        await using var lab = await ConsoleLab.StartAsync();
        using var folder = new TempFolder();
        var rows = Enumerable.Range(0, 1_000_000).Select(row => $"{row * 2},1,{(row == 654_321 ? 1 : 0)}");
        var page = await browser.OpenAsync(lab.Url, _errors);
        await Expect(page.Locator("#mode")).ToContainTextAsync("SIMULATED");
        await page.SetInputFilesAsync("#file", folder.Write("spike.csv", "time_ns,K_over_K0,S\n" + string.Join('\n', rows)));

        await Expect(page.Locator(".plot.volts")).ToBeVisibleAsync();
        var plot = page.Locator(".plot.depth");
        Assert.InRange(await plot.EvaluateAsync<int>("plot => plot.data[0].x.length"), 1000, 4002);
        Assert.InRange(
            await plot.Locator(".scatterlayer path.js-line").First.EvaluateAsync<double>("line => line.getBBox().height"), 80, 250);
        await InspectAsync(page, "spike");

        await page.FillAsync("#waveform-plots [name=from]", "1308.63");
        await page.FillAsync("#waveform-plots [name=to]", "1308.65");
        await page.Keyboard.PressAsync("Enter");
        await page.WaitForFunctionAsync("() => document.querySelector('.plot.depth').data[0].x.length < 15");
        Assert.Equal(
            1308.642, Assert.Single(await plot.EvaluateAsync<double[]>("({ data: [{ x, y }] }) => x.filter((_, i) => y[i] > 0)")), 1e-9);

        await page.ClickAsync("#waveform-plots [type=reset]");
        await page.WaitForFunctionAsync("() => document.querySelector('.plot.volts').data[0].x.length > 1000");
        var box = (await plot.BoundingBoxAsync())!;
        await page.Mouse.MoveAsync(box.X + 150, box.Y + 100);
        await page.Mouse.DownAsync();
        await page.Mouse.MoveAsync(box.X + 250, box.Y + 100, new() { Steps = 3 });
        await page.Mouse.UpAsync();
        await page.WaitForFunctionAsync("() => document.querySelector('.plot.volts').layout.xaxis.range[0] > 100");
        await FinishAsync(page);
    }

    [Fact]
    public async Task With_credentials_it_asks_for_the_token_and_hardware_not_called_simulated_is_marked_real()
    {
        using var folder = new TempFolder();
        var (credentials, token) = (Credentials.Create(folder.Root, [], TimeProvider.System), TestContext.Current.CancellationToken);
        await using var bench = await EmulatedBench.StartAsync(Benches.With(Benches.Keysight, "tcp", Benches.Xrf, "serial"));
        await using var gateway = await GatewayHost.StartAsync(new GatewayOptions(bench.Apparatus), token);
        var options = new ConsoleOptions(bench.Apparatus) { Listen = ListenAddress.Parse("https://127.0.0.1:0", credentials) };
        await using var console = await ConsoleHost.StartAsync(gateway.Core, options, token);
        var page = await browser.OpenAsync(console.Url, _errors);

        await page.FillAsync("#token", credentials.Token);
        await page.Keyboard.PressAsync("Enter");

        await Expect(page.Locator("#mode")).ToContainTextAsync("REAL hardware");
        await Expect(page).ToHaveTitleAsync("REAL · Bridge console");
        await InspectAsync(page, "real");
        await FinishAsync(page, expected: "status of 401");
    }

    private static async Task ChooseAsync(IPage page, string name, string text)
    {
        await Expect(page.Locator("#file")).ToBeEnabledAsync();
        await page.SetInputFilesAsync(
            "#file", new FilePayload { Name = name, MimeType = "text/csv", Buffer = Encoding.UTF8.GetBytes(text) });
    }

    private static async Task TabToAndPressAsync(IPage page, string id)
    {
        await Expect(page.Locator($"#{id}")).ToBeEnabledAsync();
        for (int tabs = 0; await page.EvaluateAsync<string>("document.activeElement.id") != id; tabs++)
        {
            Assert.True(tabs < 40, $"The Tab key does not reach {id}.");
            await page.Keyboard.PressAsync("Tab");
        }

        await page.Keyboard.PressAsync("Enter");
    }

    private static async Task InspectAsync(IPage page, string picture)
    {
        var findings = (await page.RunAxe()).Violations.Where(finding => finding.Impact is "serious" or "critical");
        Assert.Equal("", string.Join('\n', findings.Select(finding => $"{finding.Id}: {finding.Nodes[0].Html}")));
        foreach (int width in Environment.GetEnvironmentVariable("SCREENSHOTS") is null ? [] : (int[])[1920, 1280])
        {
            await page.SetViewportSizeAsync(width, 800);
            await page.EvaluateAsync(
                "scrollTo(0, 0), Promise.all([...document.querySelectorAll('.plot')].map(plot => Plotly.Plots.resize(plot)))");
            await page.ScreenshotAsync(
                new() { Path = $"{Environment.GetEnvironmentVariable("SCREENSHOTS")}/{picture}-{width}.png", FullPage = true });
        }
    }

    private async Task FinishAsync(IPage page, string? expected = null)
    {
        // As a user leaves a page, so that it can give its lease back.
        await page.GotoAsync("about:blank");
        await page.Context.CloseAsync();
        Assert.Equal(
            "", string.Join('\n', _errors.Where(error => expected is null || !error.Contains(expected, StringComparison.Ordinal))));
    }
}
