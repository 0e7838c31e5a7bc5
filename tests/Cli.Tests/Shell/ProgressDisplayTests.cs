using Bridge.Cli.Shell;
using Microsoft.Extensions.Time.Testing;

namespace Bridge.Cli.Tests.Shell;

public sealed class ProgressDisplayTests
{
    [Fact]
    public void A_log_gets_a_plain_line_every_five_seconds() =>
        Assert.Equal("Working...\nWorking: 25%, 15 s left; step 5\nWorking: 50%, 10 s left; step 10\nDone.\n", Show(screenColumns: null));

    [Fact]
    public void A_screen_gets_one_line_that_fits_and_is_wiped()
    {
        string[] frames = Show(screenColumns: 44).Split('\r', StringSplitOptions.RemoveEmptyEntries);

        Assert.Contains("Working: [####            ] 25%, 15 s left;", frames);
        Assert.Equal([new string(' ', 43), "Done.\n"], frames[^2..]);
    }

    private static string Show(int? screenColumns)
    {
        var clock = new FakeTimeProvider();
        using var error = new StringWriter { NewLine = "\n" };
        var terminal = new Terminal(TextWriter.Null, error, CancellationToken.None) { Clock = clock, ScreenColumns = screenColumns };
        using (var progress = new ProgressDisplay(terminal, "Working"))
        {
            for (int step = 1; step <= 10; step++)
            {
                clock.Advance(TimeSpan.FromSeconds(1));
                progress.Report(step / 20.0, $"step {step}");
            }
        }

        terminal.Say("Done.");
        return error.ToString();
    }
}
