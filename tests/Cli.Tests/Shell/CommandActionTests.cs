using System.CommandLine;
using Bridge.Cli.Shell;

namespace Bridge.Cli.Tests.Shell;

public sealed class CommandActionTests
{
    [Fact]
    public async Task A_command_that_cannot_stop_is_given_up_after_Ctrl_C()
    {
        using var stop = new CancellationTokenSource();
        using StringWriter output = new(), error = new();
        var stuck = new CommandAction(async (_, _) =>
        {
            await stop.CancelAsync();
            return await new TaskCompletionSource<ExitStatus>().Task;
        })
        { CanBeGivenUp = true };

        int status = await Application.RunAsync(
            ["stuck"], new Terminal(output, error, stop.Token), [("stuck", () => new Command("stuck") { Action = stuck })]);

        Assert.Equal(130, status);
        Assert.Contains("Stopped.", error.ToString());
    }
}
