using System.CommandLine;
using System.Text.Json.Nodes;
using Bridge.Apparatus;
using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Files;
using Bridge.Cli.Shell;
using Bridge.Lab.Simulated;
using Bridge.Simulator;
using Bridge.Waveforms;

namespace Bridge.Cli.Commands;

/// <summary><c>becbridge emulate</c></summary>
internal static class EmulateCommand
{
    private const double DefaultCycleS = 5;

    public static Command Create()
    {
        var experiment = Flags.Argument("EXPERIMENT", "The condensate and its lattice.");
        var apparatus = Flags.File("--apparatus", "The instruments, the coil and the lattice to simulate.", required: true);
        var cycle = Flags.Number(
            "--cycle-s", "With an external trigger, the seconds between the sequencer's edges. By default 5.", Bounds.Between(0.1, 86_400));
        var folder = Flags.Out(null);
        folder.Description = "Write a copy of the apparatus file there, whose links lead to this bench.";
        var command =
            new Command("emulate", "Run the simulated bench alone, for any program to talk to.") { experiment, apparatus, cycle, folder };
        command.Action = new CommandAction(async (parsed, terminal) =>
        {
            DryRunSetup setup = DryRunFlags.Load(
                parsed.GetRequiredValue(experiment), ApparatusFile.Load(parsed.GetRequiredValue(apparatus)), null, terminal);
            double? cycleS = setup.Apparatus.Shot.ExternalTrigger ? parsed.GetValue(cycle) ?? DefaultCycleS : null;
            if (cycleS is null && parsed.GetValue(cycle) is not null)
            {
                throw new InputException(
                    $"{setup.Apparatus.Name}: shot.trigger is software, so there is no sequencer. Set it to external, or drop --cycle-s.");
            }

            // Other programs wait in real time, so this bench must keep it.
            await using EmulatedBench bench =
                await EmulatedBench.StartAsync(setup.Apparatus, new BenchOptions { Clock = TimeProvider.System });
            Announce(bench, parsed.GetValue(folder) is { } path ? WriteApparatus(path, setup.Apparatus, bench) : null, cycleS, terminal);
            var narrator = new ShotNarrator(setup.Experiment, bench.Simulator, terminal);
            Task incidents = narrator.WatchIncidentsAsync(terminal.Cancellation);
            _ = cycleS is { } seconds ? RunSequencerAsync(bench.Simulator, TimeSpan.FromSeconds(seconds), terminal.Cancellation) : null;
            try
            {
                while (true)
                {
                    ShotRecord shot = await bench.Simulator.NextShotAsync(terminal.Cancellation);
                    await narrator.TellAsync(shot.Number, shot, setup.Experiment.DurationUs, terminal.Cancellation);
                }
            }
            catch (OperationCanceledException) when (terminal.Cancellation.IsCancellationRequested)
            {
                await incidents;
                return ExitStatus.Done;
            }
        });
        return command;
    }

    private static string WriteApparatus(string folder, Apparatus original, EmulatedBench bench)
    {
        string path = Path.Combine(folder, "emulated.toml");
        var editor = new TomlEditor(original.Toml, original.Name)
            .Set("coil", "link", bench.Apparatus.Coil.Link.OriginalString)
            .Set("lattice", "link", bench.Apparatus.Lattice.Link.OriginalString);
        if (original.Interlock is { } interlock)
        {
            editor.Set("interlock", "link", bench.Broker.Link(interlock.Link.AbsolutePath).OriginalString);
        }

        // The lab's password is not for this broker.
        foreach (string key in original.Mqtt == new MqttSettings() ? [] : (string[])["username", "password_file", "password_env", "ca_file"])
        {
            editor.Remove("mqtt", key);
        }

        AtomicFile.WriteText(path, editor.Text);
        return path;
    }

    private static void Announce(EmulatedBench bench, string? written, double? cycleS, Terminal terminal)
    {
        string broker = $"mqtt://127.0.0.1:{bench.Broker.Port}";
        var json = new JsonObject { ["broker"] = broker, ["apparatus"] = written, ["cycle_s"] = cycleS };
        List<string> lines = [];
        foreach (DeviceSettings device in (DeviceSettings[])[bench.Apparatus.Coil, bench.Apparatus.Lattice])
        {
            string link = bench.PortOf(device).Link.OriginalString;
            json[device.Name] = new JsonObject { ["driver"] = device.Driver, ["link"] = link };
            lines.Add($"{device.Name,-8} {link} ({device.Driver})");
        }

        lines.Add($"{"broker",-8} {broker}");
        lines.AddRange(written is null ? [] : [$"The links of {written} lead here."]);
        lines.AddRange(cycleS is null ? [] : [FormattableString.Invariant($"The sequencer sends an edge every {cycleS} s.")]);
        terminal.Result(json, string.Join('\n', [.. lines, "Ctrl-C stops the bench."]));
    }

    private static async Task RunSequencerAsync(SimulatedBench bench, TimeSpan cycle, CancellationToken cancellation)
    {
        using var timer = new PeriodicTimer(cycle);
        while (await timer.WaitForNextTickAsync(cancellation))
        {
            bench.SendTrigger();
        }
    }
}
