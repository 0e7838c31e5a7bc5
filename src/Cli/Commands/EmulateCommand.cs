using System.CommandLine;
using Bridge.Cli.Shell;
using Bridge.Lab;
using Bridge.Physics;

namespace Bridge.Cli.Commands;

/// <summary><c>becbridge emulate</c></summary>
internal static class EmulateCommand
{
    public static Command Create()
    {
        var experiment = Flags.Argument("EXPERIMENT", "The condensate and its lattice.");
        var apparatus = Flags.File("--apparatus", "The instruments, the coil and the lattice to simulate.", required: true);
        var cycle = Flags.Number("--cycle-s", "With an external trigger, the seconds between the sequencer's edges. By default 5.");
        var folder = Flags.Out(null);
        folder.Description = "Write a copy of the apparatus file there, whose links lead to this bench.";
        var command =
            new Command("emulate", "Run the simulated bench alone, for any program to talk to.") { experiment, apparatus, cycle, folder };
        command.Action = new CommandAction(async (parsed, terminal) =>
        {
            var options = new EmulateOptions { CycleS = parsed.GetValue(cycle), Out = parsed.GetValue(folder) };
            await using var bench =
                new BenchServer(Experiment.Load(parsed.GetRequiredValue(experiment)), parsed.ApparatusOf(apparatus)!, options);
            var ready = await bench.StartAsync(terminal.Updates, terminal.Cancellation);
            await HardwareDuty.AnnounceAndWaitAsync(() => terminal.Show(ready, "Ctrl-C stops the bench."), terminal.Cancellation);
            await bench.StopAsync();
            return ExitStatus.Done;
        });
        return command;
    }
}
