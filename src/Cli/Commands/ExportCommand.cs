using System.CommandLine;
using Bridge.Apparatus;
using Bridge.Cli.Shell;
using Bridge.Lab.Common;
using Bridge.Lab.Export;
using Bridge.Lab.Shots;
using Bridge.Physics;
using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.Cli.Commands;

/// <summary><c>becbridge export</c></summary>
internal static class ExportCommand
{
    public static Command Create()
    {
        var file = Flags.Argument("WAVEFORM", "What the atoms should see.");
        var apparatusFile = Flags.File(
            "--apparatus", "The bench, with a lattice driven by a voltage and an [export] table.", required: true);
        var experiment = Flags.File("--experiment", "Gives trap_hz and depth_er where the waveform file does not.");
        var target = Flags.Choice("--to", "The sequencer.", ["labscript", "artiq", "cicero"], required: true);
        var outFolder = Flags.Out();
        var command = new Command("export", "Write a compensated, checked shot for a lab's own sequencer.")
        {
            file, apparatusFile, experiment, target, outFolder,
        };
        var table = new TableFlags(command);
        command.Action = new CommandAction((parsed, terminal) =>
        {
            string path = parsed.GetRequiredValue(file);
            var scale = parsed.GetValue(experiment) is { } experimentPath ? Experiment.Load(experimentPath).Scale : null;
            var waveform = WaveformScale.Resolve(WaveformFile.Read(path, scale, table.Read(parsed)), path, scale);
            var shot = SequencerShot.Plan(ApparatusFile.Load(parsed.GetRequiredValue(apparatusFile)), waveform, path);
            var exported = parsed.GetRequiredValue(target) switch
            {
                "labscript" => LabscriptExport.Make(shot),
                "artiq" => ArtiqExport.Make(shot),
                _ => CiceroExport.Make(shot, terminal.Cancellation),
            };
            Write(exported, parsed.GetRequiredValue(outFolder), terminal);
            return ExitStatus.Done;
        });
        return command;
    }

    private static void Write(Exported exported, string folder, Terminal terminal)
    {
        AtomicFile.PrepareFolder(folder);
        List<string> paths = [];
        foreach (var (name, text) in exported.Files)
        {
            paths.Add(Path.Combine(folder, name));
            AtomicFile.WriteText(paths[^1], text);
        }

        var shot = exported.Played;
        var verdict = shot.Judge();
        var json = ShotText.Json(verdict);
        json["files"] = Json.Array(paths);
        json["duration_us"] = shot.DurationUs;
        json["coil_rest_volts"] = shot.CoilVolts[0];
        json["lattice_rest_volts"] = shot.LatticeVolts[0];
        terminal.Result(json, string.Join(
            '\n',
            ShotText.Describe(verdict),
            Invariant(
                $"Before it, rest the coil's output at {shot.CoilVolts[0]:0.####} V and the lattice's at {shot.LatticeVolts[0]:0.####} V."),
            Invariant($"Wrote {string.Join(" and ", paths)}: {shot.DurationUs} µs, one sample every {shot.Apparatus.Coil.SampleUs} µs.")));
    }
}
