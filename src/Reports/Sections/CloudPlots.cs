using Bridge.Lab.Clouds;
using Bridge.Lab.Common;
using Bridge.Physics;
using Bridge.Physics.Measures;
using Bridge.Reports.Layout;
using Bridge.Reports.Plots;
using Bridge.Waveforms;

namespace Bridge.Reports.Sections;

/// <summary>The parts of a report that show a ramp and what it did to the atoms.</summary>
internal static class CloudPlots
{
    private const string Position = "Position along the lattice (µm)";
    private const string Time = "Time (µs)";
    private const string Density = "Atoms per µm (share)";
    private const string Phase = "Phase (rad)";
    private const string PlainName = "Plain ramp";
    private const double ImagedHbarK = 4.5;

    /// <summary>K and S of one or more waveforms that carry their scale.</summary>
    public static Report Ramps(this Report report, params (string Name, Waveform Waveform)[] ramps)
    {
        var trap = new LinePlot("Trap strength", Time, "K / K0")
        {
            Caption = $"K0 is a trap of {Readable.Number(ramps[0].Waveform.TrapHz ?? double.NaN, 4)} Hz.",
        };
        var lattice = new LinePlot("Lattice depth", Time, "Depth (recoil energies)");
        foreach (var (name, waveform) in ramps)
        {
            trap.Line(name, waveform.TimeUs, waveform.Trap);
            lattice.Line(
                name, waveform.TimeUs, Array.ConvertAll(waveform.Lattice.ToArray(), value => value * (waveform.DepthEr ?? double.NaN)));
        }

        return report.Section("Waveform").Figures(trap, lattice);
    }

    /// <summary>Density and phase at the end, on the way and across the beam, and the time-of-flight picture.</summary>
    public static Report Cloud(this Report report, SimulationResult result, SimulationResult? plain = null)
    {
        var film = result.Film;
        var density = new LinePlot("Density", Position, Density) { Caption = "Averaged over each site." }
            .Line("After the ramp", film.PositionUm, result.After.DensityPerUm)
            .Line("Before it", film.PositionUm, result.Before.DensityPerUm);
        var phase = new LinePlot("Phase after the ramp", Position, Phase)
        {
            Caption = "About its mean. Before the ramp it is 0 throughout.",
        }
            .Line("", film.PositionUm, result.After.PhaseRad);
        var plainPhase = plain is null
            ? null
            : new LinePlot("Phase after the plain ramp", Position, Phase) { Caption = "A constant trap and a sin² rise, wrapped to ±π." }
                .Line("", plain.Film.PositionUm, plain.After.PhaseRad);
        double[] timeUs = [.. film.Frames.Select(frame => frame.TimeUs)];
        report.Section("Atoms").Figures(
            phase,
            plainPhase,
            density,
            TimeOfFlight(result, plain),
            new HeatMap("Density during the ramp", Position, Time, Density, film.PositionUm, timeUs,
                [.. film.Frames.Select(frame => frame.DensityPerUm.ToArray())]),
            new HeatMap("Phase during the ramp", Position, Time, Phase, film.PositionUm, timeUs,
                [.. film.Frames.Select(frame => frame.PhaseRad.ToArray())])
            {
                Diverging = true,
            });
        return result.Section() is { } section ? report.Across(section) : report;
    }

    /// <summary>The cost of each iteration, if there were any, and how far refinement moves each figure.</summary>
    public static Report Convergence(
        this Report report, SimulationResult result, IReadOnlyList<double>? history = null, string? caption = null)
    {
        report.Section("Convergence");
        if (history is not null)
        {
            double[] iterations = new double[history.Count];
            double[] costs = [.. history];
            for (int i = 0; i < iterations.Length; i++)
            {
                iterations[i] = i;
            }

            report.Figures(new LinePlot("Cost on the full equation", "Iteration", "Cost") { LogY = true, Caption = caption }
                .Line("", iterations, costs).Points("", iterations, costs));
        }

        if (result.Convergence is not { } convergence)
        {
            return report;
        }

        var columns = new[] { result.Figures, convergence.ByGrid, convergence.ByBox, convergence.ByTimeStep }.Select(FigureOutput.Named)
            .ToArray();
        var sizes = convergence.Resolution;
        return report
            .Text($"{sizes.Points} points over {sizes.Sites} sites{sizes.Across.SizeInWords},"
            + $" and {convergence.Steps} time steps.")
            .Table(
                ["Figure", "Value", "Change with a finer grid", "With a larger box", "With half the time step"],
                Enumerable.Range(0, columns[0].Count).Select(string[] (row) =>
                    [columns[0][row].Key, .. columns.Select((column, i) => Readable.Number(column[row].Value, i == 0 ? 4 : 1))]));
    }

    private static Report Across(this Report report, CloudSection section)
    {
        const string Radius = "Distance from the axis (µm)";
        return report.Section("Across the beam, after the ramp").Figures(
            new HeatMap("Density", Position, Radius, "Atoms per µm³ (share)", section.PositionUm, section.RadiusUm, section.DensityPerUm3),
            new HeatMap("Phase", Position, Radius, Phase, section.PositionUm, section.RadiusUm, section.PhaseRad) { Diverging = true });
    }

    private static LinePlot TimeOfFlight(SimulationResult result, SimulationResult? plain)
    {
        var plot = new LinePlot("Time of flight", "Momentum (ħk of the lattice)", "Atoms per ħk (share)")
        {
            Caption = "A flat phase gives the highest peaks.",
        };
        void Add(string name, MomentumDistribution momentum)
        {
            int first = Array.FindIndex(momentum.MomentumHbarK, value => value > -ImagedHbarK);
            plot.Line(name, momentum.MomentumHbarK.AsSpan(first..^first), momentum.Density.AsSpan(first..^first));
        }

        Add(plain is null ? "" : "This ramp", result.Momentum());
        if (plain is not null)
        {
            Add(PlainName, plain.Momentum());
        }

        return plot;
    }
}
