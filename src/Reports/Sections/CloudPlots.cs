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
    private const string Density = "Atoms per µm (share)";
    private const string Phase = "Phase (rad)";
    private const string OwnName = "This ramp";
    private const double ImagedHbarK = 4.5;

    /// <summary>Keeps rounding errors off the logarithmic axis.</summary>
    private const double LeastSpread = 1e-7;

    /// <summary>K and S of one or more waveforms that carry their scale.</summary>
    public static Report Ramps(this Report report, params (string Name, Waveform Waveform)[] ramps)
    {
        var time = new TimeAxis(ramps[0].Waveform.DurationUs);
        var trap = new LinePlot("Trap strength", time.Label, "K / K0")
        {
            Caption = $"K0 is a trap of {Readable.Number(ramps[0].Waveform.TrapHz ?? double.NaN, 4)} Hz.",
        };
        var lattice = new LinePlot("Lattice depth", time.Label, "Depth (recoil energies)");
        foreach (var (name, waveform) in ramps)
        {
            trap.Line(name, time.Of(waveform.TimeUs), waveform.Trap);
            lattice.Line(
                name, time.Of(waveform.TimeUs), Array.ConvertAll(waveform.Lattice.ToArray(), value => value * (waveform.DepthEr ?? double.NaN)));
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
            Caption = "About its mean, and wrapped to ±π. Before the ramp it is 0 throughout.",
        }
            .Line(plain is null ? "" : OwnName, film.PositionUm, result.After.PhaseRad);
        if (plain is not null)
        {
            phase.Line(NameOf(plain), plain.Film.PositionUm, plain.After.PhaseRad);
        }

        var time = new TimeAxis(film.Frames[^1].TimeUs);
        string span = result.Held.Count > 1 ? "the ramp and the hold" : "the ramp";
        report.Section("Atoms").Figures(
            Spreads(result, plain, time, span),
            phase,
            density,
            Height(result, time),
            TimeOfFlight(result, plain is { IsOnLowestBand: false } ? plain : null),
            new HeatMap($"Density during {span}", Position, time.Label, Density, film.PositionUm, TimesOf(result, time),
                [.. film.Frames.Select(frame => frame.DensityPerUm.ToArray())]),
            new HeatMap($"Phase during {span}", Position, time.Label, Phase, film.PositionUm, TimesOf(result, time),
                [.. film.Frames.Select(frame => frame.PhaseRad.ToArray())])
            {
                Diverging = true,
            });
        Plot[] cuts = [.. result.Sections().SelectMany(section => Across(section, isRound: result.Sections().Count() == 1))];
        return cuts.Length > 0 ? report.Section("Across the beam, after the ramp").Figures(cuts) : report;
    }

    private static string NameOf(SimulationResult plain) => plain.IsOnLowestBand ? "Plain ramp (estimate)" : "Plain ramp";

    private static double[] TimesOf(SimulationResult result, TimeAxis time) => [.. result.Film.Frames.Select(frame => time.Of(frame.TimeUs))];

    private static LinePlot Spreads(SimulationResult result, SimulationResult? plain, TimeAxis time, string span)
    {
        var plot = new LinePlot($"Spread during {span}", time.Label, "Spread") { LogY = true, Caption = "Before the ramp it is 0." };
        void Add(string name, SimulationResult run, Func<CloudProfile, double> spread) =>
            plot.Line(name, TimesOf(run, time).AsSpan(1), [.. run.Film.Frames.Skip(1).Select(frame => Math.Max(spread(frame), LeastSpread))]);
        Add(plain is null ? "Whole cloud" : OwnName, result, frame => frame.PhaseSpread);
        if (plain is not null)
        {
            Add(NameOf(plain), plain, frame => frame.PhaseSpread);
        }

        if (result.Figures.SiteSpread is not null)
        {
            Add("Site to site", result, frame => frame.SiteSpread);
        }

        return result.Held.Count > 1 ? plot.Marker("End of the ramp", time.Of(result.After.TimeUs)) : plot;
    }

    /// <summary>Null without gravity.</summary>
    private static LinePlot? Height(SimulationResult result, TimeAxis time) => result.Figures.SloshUm is null
        ? null
        : new LinePlot("Height", time.Label, "Height (µm)") { Caption = "Of the cloud, above its start at the centre of the lattice beam." }
            .Line("", TimesOf(result, time), [.. result.Film.Frames.Select(frame => frame.HeightUm)])
            .Marker("End of the ramp", time.Of(result.After.TimeUs));

    private static Plot[] Across(CloudSection section, bool isRound)
    {
        string across = isRound ? "Distance from the axis (µm)" : section.IsVertical ? "Height in the cloud (µm)" : "Sideways (µm)";
        string cut = isRound ? "" : section.IsVertical ? ", vertical cut" : ", horizontal cut";
        return
        [
            new HeatMap($"Density{cut}", Position, across, "Atoms per µm³ (share)", section.PositionUm, section.AcrossUm, section.DensityPerUm3),
            new HeatMap($"Phase{cut}", Position, across, Phase, section.PositionUm, section.AcrossUm, section.PhaseRad) { Diverging = true },
        ];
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

        Add(plain is null ? "" : OwnName, result.Momentum());
        if (plain is not null)
        {
            Add(NameOf(plain), plain.Momentum());
        }

        return plot;
    }
}
