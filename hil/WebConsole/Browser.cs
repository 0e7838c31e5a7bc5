using Microsoft.Playwright;

namespace Bridge.Hil.WebConsole;

/// <summary>The system's Chromium, shared by the tests of a class.</summary>
public sealed class Browser : IAsyncLifetime
{
    private const float PatienceMs = 120_000;
    private IPlaywright _playwright = null!;
    private IBrowser _chromium = null!;

    public async ValueTask InitializeAsync()
    {
        Assertions.SetDefaultExpectTimeout(PatienceMs);
        _playwright = await Playwright.CreateAsync();
        _chromium = await _playwright.Chromium.LaunchAsync(new() { ExecutablePath = "/usr/bin/chromium", Timeout = PatienceMs });
    }

    /// <summary>A new window, whose errors are added to a list.</summary>
    public async Task<IPage> OpenAsync(string url, ICollection<string> errors)
    {
        // The certificate of a gateway under test is made on the spot.
        var page = await _chromium.NewPageAsync(new() { ViewportSize = new() { Width = 1280, Height = 800 }, IgnoreHTTPSErrors = true });
        page.SetDefaultTimeout(PatienceMs);
        page.PageError += (_, error) => errors.Add(error);
        page.Console += (_, message) => Note(message.Type == "error", message.Text);
        page.Request += (_, request) => Note(!request.Url.StartsWith(url, StringComparison.Ordinal), $"Fetched {request.Url}");
        await page.GotoAsync(url);
        return page;

        void Note(bool isError, string text)
        {
            if (isError)
            {
                errors.Add(text);
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _chromium.DisposeAsync();
        _playwright.Dispose();
    }
}
