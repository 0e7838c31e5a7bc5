using System.Diagnostics;
using System.Globalization;
using Bridge.Apparatus;
using Bridge.Lab.Simulated;
using Bridge.Simulator.Response;
using Bridge.Simulator.Signals;
using Bridge.Waveforms;

namespace Bridge.Hil.Export;

/// <summary>Each export of law.csv, sampled as its sequencer would, and fed to the simulator's coil, lattice and atoms.</summary>
public sealed class ExportTests
{
    private static readonly string Law = Repository.Example("law.csv");
    private static readonly string Paper = Repository.Example("paper.toml");
    private static readonly string Bench = Repository.Example("sequencer.toml");

    private static readonly Lazy<Task<double>> PushedSpread = new(async () =>
    {
        using var folder = new TempFolder();
        return (await CliRun.JsonOf("dry-run", Law, "--experiment", Paper, "--apparatus", Bench, "--out", folder.Root))
            .GetProperty("phase_spread").GetDouble();
    });

    [Theory]
    [InlineData("labscript")]
    [InlineData("artiq")]
    [InlineData("cicero")]
    public async Task The_atoms_end_as_after_a_push_and_no_limit_is_broken(string sequencer)
    {
        using var folder = new TempFolder();
        string toml = File.ReadAllText(Bench);
        string apparatus = folder.Write(
            "bench.toml", sequencer == "artiq" ? toml.Replace("\"coil_ao\"", "0").Replace("\"lattice_ao\"", "1") : toml);
        var export = await CliRun.JsonOf("export", Law, "--apparatus", apparatus, "--to", sequencer, "--out", folder.Root);
        string[] files = [.. export.GetProperty("files").EnumerateArray().Select(file => file.GetString()!)];
        LevelChange[][] outputs = sequencer == "cicero" ? [.. files.Select(SampleAsCicero)] : await RunInStandIn(sequencer, files[0]);

        var hardware = Truth.Hardware(ApparatusFile.Load(apparatus));
        var shot = new ShotRecord(
            1, 0, hardware, Play(new SimulatedCoil(hardware.Coil), outputs[0]), Play(new SimulatedLattice(hardware.Lattice), outputs[1]));
        WaveformFile.Write(folder.PathOf("felt.csv"), shot.ToWaveform(1500, 59.228, 10.6623));
        double spread = (await CliRun.JsonOf("simulate", Paper, folder.PathOf("felt.csv"))).GetProperty("phase_spread").GetDouble();

        TestContext.Current.TestOutputHelper!.WriteLine($"{sequencer}: spread {spread:E3}, pushed {await PushedSpread.Value:E3}");
        Assert.InRange(spread / await PushedSpread.Value, 0.9, 1.1);
    }

    // Holds every step against the limits, and returns those from time 0 with the state before them.
    private static OutputRecord Play(IResponse response, LevelChange[] steps)
    {
        IResponse? before = null;
        if (steps[0].TimeNs >= 0)
        {
            response.Drive(steps[0].Level);
            response.Advance(1e6);
        }

        foreach (var (step, next) in steps.Zip([.. steps[1..], steps[^1]]))
        {
            before ??= step.TimeNs >= 0 ? response.Copy() : null;
            Assert.Null(response.Drive(step.Level));
            response.Advance((next.TimeNs - step.TimeNs) / 1e3);
        }

        return new OutputRecord(0, before!, [.. steps.Where(step => step.TimeNs >= 0)], DelayUs: 0);
    }

    // Cicero reads in the PC's locale, joins the points by straight lines, and holds the value at the start of each sample.
    private static LevelChange[] SampleAsCicero(string path)
    {
        double[][] Read(string locale) =>
            [.. File.ReadLines(path).Select(line => line.Split(',').Select(text => double.Parse(text, new CultureInfo(locale))).ToArray())];
        double[][] points = Read("de-DE");
        Assert.Equal(Read("en-US"), points);
        Assert.Equal(Read("fr-FR"), points);
        Assert.All(points, point => Assert.Equal(2, point.Length));
        Assert.InRange(points.Length, 2, 200);

        double[] volts = [.. points.Select(point => point[1])];
        var line = new Waveform([.. points.Select(point => point[0] * 1e6)], volts, volts);
        return [.. Enumerable.Range(0, (int)Math.Round(line.DurationUs)).Select(us => new LevelChange(us * 1000L, line.TrapAt(us)))];
    }

    private static async Task<LevelChange[][]> RunInStandIn(string sequencer, string module)
    {
        string script = Path.Combine(Repository.Root, "hil", "Export", "stand_ins.py");
        using var python = Process.Start(
            new ProcessStartInfo("/usr/bin/python3", [script, sequencer, module]) { RedirectStandardOutput = true })!;
        string output = await python.StandardOutput.ReadToEndAsync();
        await python.WaitForExitAsync();
        Assert.Equal(0, python.ExitCode);

        static LevelChange ToStep(string[] fields) =>
            new(long.Parse(fields[1], CultureInfo.InvariantCulture), double.Parse(fields[2], CultureInfo.InvariantCulture));
        return [.. output.TrimEnd().Split('\n').Select(line => line.Split(' ')).GroupBy(fields => fields[0]).OrderBy(channel => channel.Key)
            .Select(channel => channel.Select(ToStep).ToArray())];
    }
}
