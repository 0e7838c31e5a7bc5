using System.CommandLine;
using Bridge.Apparatus;
using Bridge.Cli.Shell;
using Bridge.Lab.Calibration;
using Bridge.Waveforms;

namespace Bridge.Cli.Commands;

/// <summary><c>becbridge calibrate</c></summary>
internal static class CalibrateCommand
{
    private delegate Findings Calibrate(ParseResult parsed, string path, TableOptions table, Apparatus apparatus);

    public static Command Create() =>
        new("calibrate", "Fit apparatus figures to measured tables and scope traces.") { Coil(), Aom(), Trap() };

    private static Command Coil()
    {
        var signal = Flags.Text("--signal", "COLUMN", "The probe's column, by heading or number, if there are several.");
        var probe = Flags.Choice(
            "--probe", "What was measured: the field at the atoms (default), or the coil's current.", ["field", "current"]);
        var stepVolts = Flags.Number("--step-volts", "The size of the generator's step. The gain needs it.", Bounds.Positive);
        var ampsPerUnit = Flags.Number(
            "--amps-per-unit", "Steady amperes for each unit of the signal, unless its heading says A.", Bounds.Positive);
        var fromUs = Flags.Number("--from-us", "Leave out what comes before this time.", Bounds.Any);
        var toUs = Flags.Number("--to-us", "Leave out what comes after this time.", Bounds.Any);
        var command = new Command("coil", "Fit gain, lag and eddy current to the trace of one step.")
        {
            signal, probe, stepVolts, ampsPerUnit, fromUs, toUs,
        };
        return Complete(command, "TRACE", "Time, and the probe's signal.", (parsed, path, table, apparatus) =>
            CoilCalibration.Run(path, apparatus.Coil, new CoilTraceOptions
            {
                Table = table,
                Signal = parsed.GetValue(signal),
                IsCurrent = parsed.GetValue(probe) == "current",
                StepVolts = parsed.GetValue(stepVolts),
                AmpsPerUnit = parsed.GetValue(ampsPerUnit),
                FromUs = parsed.GetValue(fromUs),
                ToUs = parsed.GetValue(toUs),
            }));
    }

    private static Command Aom()
    {
        var power = Flags.Text("--power", "COLUMN", "The power's column, by heading or number, if there are several.");
        var model = Flags.Choice("--model", "By default the sin² law if it fits as well as a smooth table.", ["sine", "table"]);
        var driveScale = Flags.Number("--drive-scale", "Amplitude words, or volts, for each unit of the drive's column.", Bounds.Positive);
        var peakDepth = Flags.Number(
            "--peak-depth-er", "The lattice's depth at the table's highest power, in recoil energies.", Bounds.Positive);
        var command =
            new Command("aom", "Fit the lattice's depth to a table of power against drive.") { power, model, driveScale, peakDepth };
        return Complete(command, "TABLE", "The drive, then the power or the depth.", (parsed, path, table, apparatus) =>
            AomCalibration.Run(path, apparatus.Lattice, new AomTableOptions
            {
                Table = table,
                Power = parsed.GetValue(power),
                Model = parsed.GetValue(model),
                DriveScale = parsed.GetValue(driveScale),
                PeakDepthEr = parsed.GetValue(peakDepth),
            }));
    }

    private static Command Trap() => Complete(
        new Command("trap", "Fit the trap's frequency to pairs of current and frequency."),
        "TABLE",
        "A column in A and one in Hz, and perhaps the frequency's error.",
        (_, path, table, apparatus) => TrapCalibration.Run(path, apparatus.Coil, new TrapTableOptions { Table = table }));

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
            var apparatus = ApparatusFile.Load(parsed.GetRequiredValue(apparatusFile));
            string path = parsed.GetRequiredValue(data);
            var findings = calibrate(parsed, path, tableFlags.Read(parsed), apparatus);
            return Write(findings, path, apparatus, parsed.GetRequiredValue(outFolder), terminal);
        });
        return command;
    }

    private static ExitStatus Write(Findings findings, string dataPath, Apparatus apparatus, string folder, Terminal terminal)
    {
        string tomlPath = Path.Combine(folder, "apparatus.toml");
        string reportPath = Path.Combine(folder, "report.html");
        if (Path.GetFullPath(tomlPath).Equals(Path.GetFullPath(apparatus.Name), StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException($"{apparatus.Name}: the new file would overwrite it. Choose another folder with --out.");
        }

        var report = CalibrationOutput.ToReport(findings, dataPath, apparatus.Name);
        var json = CalibrationOutput.ToJson(findings);
        if (findings.ChangesAnything)
        {
            // What is written must be a file that the gateway takes.
            string toml = findings.ApplyTo(apparatus.Toml, apparatus.Name);
            ApparatusFile.Parse(toml, $"{apparatus.Name} as calibrated from {dataPath}");
            AtomicFile.WriteText(tomlPath, toml);
            json["apparatus"] = tomlPath;
        }

        report.Write(reportPath);
        json["report"] = reportPath;
        foreach (string warning in CalibrationOutput.Warnings(findings))
        {
            terminal.Warn(warning);
        }

        string written = findings.ChangesAnything ? $"{tomlPath} and {reportPath}" : $"only {reportPath}";
        terminal.Result(json, $"{CalibrationOutput.Text(findings)}{Environment.NewLine}Wrote {written}.");
        return findings.ChangesAnything ? ExitStatus.Done : ExitStatus.CheckFailed;
    }
}
