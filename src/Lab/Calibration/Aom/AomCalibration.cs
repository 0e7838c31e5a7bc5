using Bridge.Apparatus.Aom;
using Bridge.Apparatus.Lattice;
using Bridge.Lab.Common;
using Bridge.Numerics.Fitting;
using Bridge.Waveforms;
using Bridge.Waveforms.Tables;

namespace Bridge.Lab.Calibration;

/// <summary>The lattice's depth against its drive: the sin² law, or a smooth table that rises strictly.</summary>
internal static class AomCalibration
{
    public const string PeakOption = $"`{nameof(AomTableOptions.PeakDepthEr)}`";
    public const string TableOption = $"`{nameof(AomTableOptions.Model)}` table";

    private static readonly string[] CurveKeys =
    [
        "saturation_word", "saturation_depth_er",
        "calibration_words", "calibration_volts", DepthTable.DepthKey, "depth_er_per_volt", "offset_volts",
    ];

    public static Findings Run(string path, LatticeActuator lattice, AomTableOptions options) =>
        Run(TableReader.Read(path, options.Table), lattice, options);

    public static Findings Run(NumberTable table, LatticeActuator lattice, AomTableOptions options)
    {
        options.Check();
        bool inWords = lattice is AomActuator;
        if (options.Model == "sine" && !inWords)
        {
            throw table.Error($"the sin² law is for an amplitude word, and this lattice is driven by a voltage. Use {TableOption}.");
        }

        var sweep = new AomSweep(table, inWords, options);
        var spline = sweep.ScreenBySpline();
        if (inWords && options.Model != "table")
        {
            var (law, holds) = FitLaw(sweep, spline.Kept, lattice);
            if (options.Model == "sine" || (holds && law.ChangesAnything))
            {
                return law;
            }

            if (!holds && LawWithoutRepeats(table, lattice, options, sweep.Points.Count) is { } unclipped)
            {
                return unclipped;
            }
        }

        return FitTable(sweep, spline, lattice);
    }

    // Coarse readings can be clipped by too little to show by themselves. A table would follow them, and be wrong at small depths.
    // If the law misses the data only for the repeats of an extreme reading, those are clipped.
    private static Findings? LawWithoutRepeats(NumberTable table, LatticeActuator lattice, AomTableOptions options, int pointsBefore)
    {
        try
        {
            var sweep = new AomSweep(table, inWords: true, options, suspectsRepeats: true);
            if (sweep.Points.Count == pointsBefore)
            {
                return null;
            }

            var (law, holds) = FitLaw(sweep, sweep.ScreenBySpline().Kept, lattice);
            return holds && law.ChangesAnything ? law : null;
        }
        catch (InputException)
        {
            // Too little is left without them to tell.
            return null;
        }
    }

    private static (Findings Findings, bool Holds) FitLaw(AomSweep sweep, bool[] nearSpline, LatticeActuator lattice)
    {
        const string Further = $"Measure closer to saturation, or use {TableOption}.";

        // A wrong point can hide in the law's misfit, or bend the spline. It seldom does both.
        bool[] nearLaw = sweep.Screen(points => new SineLaw(points), each => sweep.Points.ResidualsFrom(each.Fit.At)).Kept;
        bool[] nearBoth = [.. nearLaw.Zip(nearSpline, (one, other) => one && other)];
        var kept = sweep.RequireEnough(sweep.Points.Where(nearBoth));
        var law = new SineLaw(kept);
        var screened = new Screened<SineLaw>(law, nearBoth);
        var smooth = sweep.Smooth(kept);
        double rise = sweep.RequireRise(kept, smooth);
        var demand = Precision.For(sweep.LeftOut.AnySpoilt || screened.LeftOut > 0);

        var previous = lattice.Curve as SineSquaredCurve;
        var word = new Estimate("saturation_word", previous?.SaturationWord, law.SaturationWord.Value, law.SaturationWord.Uncertainty)
            .UnlessVague(demand, Further);
        var depth = sweep.ErPerUnit(law.HighestUpTo(sweep.BrightestDrive)) is { } scale
            ? new Estimate("saturation_depth_er", previous?.SaturationDepthEr, scale * law.Height.Value, scale * law.Height.Uncertainty)
                .UnlessVague(demand, Further)
            : Estimate.Unknown("saturation_depth_er", previous?.SaturationDepthEr, $"powers do not give a depth. Pass {PeakOption}.");

        // The law cannot replace a table without both of its figures.
        word = word.Unless(previous is null && !depth.IsFixed, depth.Doubt ?? "");
        depth = depth.Unless(!word.IsFixed, word.Doubt ?? "");

        // The spline's scatter is the noise, which chance lets the law's exceed by a little.
        bool misses = screened.LeavesOutTooMany || law.Rms > Math.Max(smooth.Rms * (1.05 + (2 / Math.Sqrt(kept.Count))), 1e-3 * rise);
        string? misfit = misses
            ? $"the sin² law misses the data by {Readable.Number(100 * law.Rms / rise, 2)}% of the peak. Use {TableOption}."
            : null;
        Estimate[] estimates = [word with { Doubt = misfit ?? word.Doubt }, depth with { Doubt = misfit ?? depth.Doubt }];
        var findings = sweep.ToFindings(screened.Kept, law.At, estimates) with { Superseded = estimates[0].IsFixed ? CurveKeys[2..] : [] };
        return (findings, !misses);
    }

    private static Findings FitTable(AomSweep sweep, Screened<SmoothCurve> screened, LatticeActuator lattice)
    {
        var kept = sweep.Points.Where(screened.Kept);
        double rise = sweep.RequireRise(kept, screened.Fit);
        if (screened.LeavesOutTooMany)
        {
            throw sweep.Error($"{screened.LeftOut} readings are far from the curve, too many to be accidents. Measure it again.");
        }

        var demand = Precision.For(sweep.LeftOut.AnySpoilt || screened.LeftOut > 0);
        if (screened.Fit.Uncertainty > demand.Share * rise)
        {
            throw sweep.Error($"the curve cannot be tabulated: {demand.Shortfall} Measure more points.");
        }

        List<string> notes = [];
        var curve = DepthTables.From(sweep, kept, screened.Fit, rise, notes);
        if (curve.DepthsEr[^1] < lattice.MaxDepthEr)
        {
            notes.Add(
                $"The table ends at {Readable.Number(curve.DepthsEr[^1])} recoil energies, below max_depth_er. "
                + "Deeper ramps will be refused.");
        }

        var findings = sweep.ToFindings(screened.Kept, screened.Fit.At, []);
        return findings with
        {
            Curve = curve,
            Notes = [.. findings.Notes, .. notes],
            Superseded = [.. CurveKeys.Except([curve.DriveKey, DepthTable.DepthKey])],
        };
    }
}
