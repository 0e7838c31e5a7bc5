using System.CommandLine;
using Bridge.Apparatus;
using Bridge.Cli.Shell;
using Bridge.Lab;
using Bridge.Reports;
using Bridge.Waveforms;

namespace Bridge.Cli.Commands;

/// <summary><c>becbridge calibrate</c></summary>
internal static class CalibrateCommand
{
    private delegate CalibrationResult Calibrate(
        ParseResult parsed, string path, TableOptions table, ApparatusSettings apparatus, CancellationToken cancellation);

    public static Command Create() =>
        new("calibrate", "Fit apparatus figures to measured tables and scope traces.") { Coil(), Aom(), Trap() };

    private static Command Coil()
    {
        var signal = Flags.Text("--signal", "COLUMN", "The probe's column, by heading or number, if there are several.");
        var probe = Flags.Choice(
            "--probe", "What was measured: the field at the atoms (default), or the coil's current.", ["field", "current"]);
        var stepVolts = Flags.Number("--step-volts", "The size of the generator's step. The gain needs it.");
        var ampsPerUnit = Flags.Number(
            "--amps-per-unit", "Steady amperes for each unit of the signal, unless its heading says A.");
        var fromUs = Flags.Number("--from-us", "Leave out what comes before this time.");
        var toUs = Flags.Number("--to-us", "Leave out what comes after this time.");
        var command = new Command("coil", "Fit gain, lag and eddy current to the trace of one step.")
        {
            signal, probe, stepVolts, ampsPerUnit, fromUs, toUs,
        };
        return Complete(command, "TRACE", "Time, and the probe's signal.", (parsed, path, table, apparatus, cancellation) =>
        {
            var options = new CoilTraceOptions
            {
                Table = table,
                Signal = parsed.GetValue(signal),
                IsCurrent = parsed.GetValue(probe) == "current",
                StepVolts = parsed.GetValue(stepVolts),
                AmpsPerUnit = parsed.GetValue(ampsPerUnit),
                FromUs = parsed.GetValue(fromUs),
                ToUs = parsed.GetValue(toUs),
            };
            return Workflows.CalibrateCoil(path, apparatus, options, cancellation: cancellation);
        });
    }

    private static Command Aom()
    {
        var power = Flags.Text("--power", "COLUMN", "The power's column, by heading or number, if there are several.");
        var model = Flags.Choice("--model", "By default the sin² law if it fits as well as a smooth table.", ["sine", "table"]);
        var driveScale = Flags.Number("--drive-scale", "Amplitude words, or volts, for each unit of the drive's column.");
        var peakDepth = Flags.Number(
            "--peak-depth-er", "The lattice's depth at the table's highest power, in recoil energies.");
        var command =
            new Command("aom", "Fit the lattice's depth to a table of power against drive.") { power, model, driveScale, peakDepth };
        return Complete(command, "TABLE", "The drive, then the power or the depth.", (parsed, path, table, apparatus, cancellation) =>
        {
            var options = new AomTableOptions
            {
                Table = table,
                Power = parsed.GetValue(power),
                Model = parsed.GetValue(model),
                DriveScale = parsed.GetValue(driveScale),
                PeakDepthEr = parsed.GetValue(peakDepth),
            };
            return Workflows.CalibrateAom(path, apparatus, options, cancellation: cancellation);
        });
    }

    private static Command Trap() => Complete(
        new Command("trap", "Fit the trap's frequency to pairs of current and frequency."),
        "TABLE",
        "A column in A and one in Hz, and perhaps the frequency's error.",
        (_, path, table, apparatus, cancellation) => Workflows.CalibrateTrap(path, apparatus, table, cancellation: cancellation));

    private static Command Complete(Command command, string placeholder, string description, Calibrate calibrate)
    {
        var data = Flags.Argument(placeholder, description);
        var apparatusFile = Flags.File("--apparatus", "The file to start from. It is not changed.", required: true);
        var outFolder = Flags.Out("calibrated");
        command.Add(data);
        command.Add(apparatusFile);
        command.Add(outFolder);
        var tableFlags = new TableFlags(command);
        command.Action = new CommandAction((parsed, terminal) =>
        {
            var apparatus = parsed.ApparatusOf(apparatusFile)!;
            var result = calibrate(parsed, parsed.GetRequiredValue(data), tableFlags.Read(parsed), apparatus, terminal.Cancellation);

            string folder = parsed.GetRequiredValue(outFolder);
            string? toml = result.Save(folder);
            string report = ReportFile.Write(folder, FlagNames.In(HtmlReport.Of(result)));
            string written = toml is null ? $"only {report}" : $"{toml} and {report}";
            terminal.Show(result, $"Wrote {written}.", ("apparatus", toml), ("report", report));
            return toml is null ? ExitStatus.CheckFailed : ExitStatus.Done;
        })
        { CanBeGivenUp = true };
        return command;
    }
}
