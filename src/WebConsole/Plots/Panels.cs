using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Planning;
using Bridge.DeviceGateway.Api;
using Bridge.Protos.V1;
using OutputKind = Bridge.Apparatus.Instruments.OutputKind;
using Waveform = Bridge.Waveforms.Waveform;

namespace Bridge.WebConsole.Plots;

/// <summary>The console's plots of a checked waveform, and of past shots.</summary>
internal static class Panels
{
    private const string Asked = "Asked for";

    public static Panel[] Of(ShotPlan plan)
    {
        var trap = plan.Apparatus.Trap;
        var lattice = plan.Apparatus.Lattice;
        var command = new Panel(
            trap.Labels.Id, trap.Labels.Title, $"{trap.Labels.Quantity} ({trap.Unit})", [Samples("Command", plan.Trap.Commands, trap)]);
        Curve[] drive = plan.Lattice.Table is { } table
            ? [Samples("Command", table.Steps.Select(step => (table.LevelOf(step.Code), (long)step.Samples)), lattice)]
            : [];
        Panel[] panels =
        [
            TrapPanel([Trap(Asked, plan.Waveform)]),
            Limited(DepthPanel([Depth(Asked, plan.Waveform)]), plan, CommandLimits(plan.Lattice, lattice)),
            Limited(command, plan, CommandLimits(plan.Trap, trap)),
            DrivePanel(lattice.Output == OutputKind.Volts ? "V" : "word", drive),
            .. plan.Trap.Demands.Select(demand => DemandPanel(demand, plan)),
        ];
        return [.. panels.Select(panel => panel with { RampEndUs = plan.Waveform.DurationUs })];
    }

    public static Panel[] WithDryRun(Panel[] panels, Waveform delivered) =>
    [
        panels[0] with { Curves = [panels[0].Curves[0], Trap("Dry run", delivered)] },
        panels[1] with { Curves = [panels[1].Curves[0], Depth("Dry run", delivered)] },
        .. panels[2..],
    ];

    /// <summary>From what the journal says was sent, whatever the apparatus file says today.</summary>
    public static Panel[] Of(ShotRecord[] records)
    {
        Curve[] Each(Func<string, ShotRecord, Curve> curve) => [.. records.Select(record => curve($"Shot {record.Shot.Id}", record))];
        Curve[] Sent(string device, string? unit = null) => Each((name, record) =>
            record.Tables.FirstOrDefault(table => table.Device == device && table.Unit == (unit ?? table.Unit)) is { } table
                ? Staircase(
                    name,
                    table.Codes.Zip(table.Samples, (code, samples) => (table.Offset + (table.Scale * code), samples)),
                    table.SampleUs,
                    0)
                : new Curve(name, [], []));

        var traps = records.Select(record => record.Tables[0].Device).Distinct();
        var units =
            records.SelectMany(record => record.Tables).Where(table => table.Device == "lattice").Select(table => table.Unit).Distinct();
        Panel[] panels =
        [
            TrapPanel(Each((name, record) =>
                Trap(FormattableString.Invariant($"{name}, K0 at {record.Waveform.TrapHz:G5} Hz"), record.Waveform.ToWaveform()))),
            DepthPanel(Each((name, record) => Depth(name, record.Waveform.ToWaveform()))),
            .. traps.Select(trap => new Panel("generator", $"Command from the {trap}'s generator", "Voltage (V)", Sent(trap))),
            .. units.Select(unit => DrivePanel(unit, Sent("lattice", unit))),
            new(
                "image",
                "Time of flight",
                "Signal",
                Each((name, record) => new(name, [.. record.Measurement?.MomentumHbarK ?? []], [.. record.Measurement?.Signal ?? []])))
            {
                OverTime = false,
            },
        ];
        return [.. panels.Where(panel => panel.Curves.Any(curve => curve.X.Length > 0))];
    }

    private static string[] CommandLimits(OutputPlan plan, Actuator actuator) =>
        [.. plan.Watches.Select(watch => watch.Limit).Where(limit => limit.Unit == actuator.Unit).Select(limit => limit.Name)];

    private static Panel Limited(Panel panel, ShotPlan plan, params string[] limits) => panel with
    {
        Limits = [.. plan.Margins.Where(margin => limits.Contains(margin.Limit)).Select(margin => margin.Bound)],
        Violations =
            [.. plan.Violations.Where(broken => limits.Contains(broken.Limit)).Select(broken => (double[])[broken.StartUs, broken.EndUs])],
    };

    private static Panel DemandPanel(Demand demand, ShotPlan plan)
    {
        var needed = Samples("Needed", demand.Values, plan.Apparatus.Trap);
        var panel = Limited(new Panel(demand.Id, demand.Title, demand.Axis, [needed]), plan, demand.Limit);
        return panel with { Limits = [.. panel.Limits.SelectMany(limit => (double[])[limit, -limit])] };
    }

    private static Panel TrapPanel(Curve[] curves) => new("trap", "Trap at the atoms", "K/K0", curves);

    private static Panel DepthPanel(Curve[] curves) => new("depth", "Lattice at the atoms", "Depth (recoil energies)", curves);

    private static Panel DrivePanel(string unit, Curve[] curves) =>
        new(unit == "V" ? "servo" : "word", "Command to the lattice", unit == "V" ? "Voltage (V)" : "RF amplitude word", curves);

    private static Curve Trap(string name, Waveform waveform) => new(name, waveform.TimeUs.ToArray(), waveform.Trap.ToArray());

    private static Curve Depth(string name, Waveform waveform) =>
        new(name, waveform.TimeUs.ToArray(), Array.ConvertAll(waveform.Lattice.ToArray(), share => share * waveform.DepthEr!.Value));

    private static Curve Samples(string name, double[] values, Actuator device) =>
        Samples(name, values.Select(value => (value, 1L)), device);

    private static Curve Samples(string name, IEnumerable<(double, long)> steps, Actuator device) =>
        Staircase(name, steps, device.SampleUs, device.DelayUs);

    private static Curve Staircase(string name, IEnumerable<(double Level, long Samples)> steps, double sampleUs, double delayUs)
    {
        List<double> x = [], y = [];
        long sample = 0;
        foreach (var (level, samples) in steps)
        {
            x.Add((sample * sampleUs) + delayUs);
            y.Add(level);
            sample += samples;
        }

        return x.Count == 0 ? new Curve(name, [], []) : new Curve(name, [.. x, (sample * sampleUs) + delayUs], [.. y, y[^1]], Steps: true);
    }
}
