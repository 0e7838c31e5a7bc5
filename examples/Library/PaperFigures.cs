using System.Numerics;
using Bridge.Optimizer;
using Bridge.Physics;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Bridge.Examples;

/// <summary>Our version of the four figures of Sklarz and Tannor (2002), as SVG files.</summary>
internal static class PaperFigures
{
    private const string Position = "x (µm)";

    public static void Draw(string experimentPath, string folder)
    {
        var experiment = Experiment.Load(experimentPath);
        var simulation = new Simulation(experiment);
        var result = RampOptimizer.Optimize(experiment);
        var plain = simulation.Run(experiment.PlainRamp());
        var optimized = simulation.Run(result.Waveform);
        var ramp = result.Waveform;
        double[] displacements = [.. Enumerable.Range(-50, 101).Select(step => step / 100.0)];
        Series R(double sigmaRate) =>
            Curve($"dσ/dt = {sigmaRate}", displacements, Array.ConvertAll(displacements, by => RiseOfR(by, sigmaRate)));

        Directory.CreateDirectory(folder);
        Save("1-choice-of-phi", "Δψ", new LinearAxis { Title = "R(ψ) − R(ψ⁰)" }, R(0), R(12), R(24));
        Save("2a-plain-density", Position, new LinearAxis { Title = "Density (1/µm)" }, Density("t = 0", plain.Before),
            Density("t = T", plain.After));
        Save("2b-plain-phase", Position, PhaseAxis(), Phase("t = 0", plain.Before), Phase("t = T", plain.After));
        Save("3-objective", "Iteration", new LogarithmicAxis { Title = "J" }, Curve(
            "", [.. result.History.Select((_, i) => (double)i)], [.. result.History]));
        Save("4a-optimised-phase", Position, PhaseAxis(), Phase("Optimised", optimized.After), Phase("Constant trap", plain.After));
        Save("4b-optimised-ramp", "t (µs)", new LinearAxis { Title = "K/K0 and S" }, Curve("K/K0", ramp.TimeUs, ramp.Trap), Curve(
            "S", ramp.TimeUs, ramp.Lattice));
        Console.WriteLine(
            $"cos_variance fell from {plain.Figures.CosVariance:G3} to {optimized.Figures.CosVariance:G3}. The figures are in {folder}.");

        void Save(string name, string xTitle, Axis yAxis, params Series[] curves)
        {
            var plot = new PlotModel
            {
                DefaultFont = "Helvetica",
                Background = OxyColors.White,
                DefaultColors = [OxyColor.Parse("#0072B2"), OxyColor.Parse("#D55E00"), OxyColors.Black],
            };
            plot.Axes.Add(new LinearAxis { Title = xTitle, Position = AxisPosition.Bottom });
            yAxis.AxisTitleDistance = 14;
            plot.Axes.Add(yAxis);
            plot.Legends.Add(new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.TopCenter,
                LegendOrientation = LegendOrientation.Horizontal,
                LegendPadding = 18,
                LegendMargin = 0,
            });
            Array.ForEach(curves, plot.Series.Add);
            File.WriteAllText(Path.Combine(folder, $"figure-{name}.svg"), SvgExporter.ExportToString(plot, 640, 400, isDocument: true));
        }
    }

    /// <summary>
    /// The paper only sketches R. This is R of one amplitude under iψ′ = |ψ|²ψ, at ψ⁰ = 1 and χ = i, with σ passing through 0.
    /// At first order the old path is a maximum of R; a σ that rises fast enough makes it the minimum that the method needs.
    /// </summary>
    private static double RiseOfR(double displacement, double sigmaRate)
    {
        Complex i = Complex.ImaginaryOne;
        Complex chi = i;
        Complex chiRate = (i * Complex.Conjugate(chi)) - (2 * i * chi);
        double R(Complex psi) =>
            2 * ((Complex.Conjugate(chi) * -i * Math.Pow(psi.Magnitude, 2) * psi) + (Complex.Conjugate(chiRate) * psi)).Real;
        return R(1 + displacement) - R(1) + (sigmaRate / 2 * displacement * displacement);
    }

    private static LinearAxis PhaseAxis() => new() { Title = "Phase (rad)", Minimum = -Math.PI, Maximum = Math.PI };

    private static LineSeries Density(string name, CloudProfile cloud) => Curve(name, cloud.PositionUm, cloud.DensityPerUm);

    private static LineSeries Phase(string name, CloudProfile cloud) => Curve(name, cloud.PositionUm, cloud.PhaseRad);

    private static LineSeries Curve(string name, ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        var curve = new LineSeries { Title = name };
        curve.Points.AddRange(x.ToArray().Zip(y.ToArray(), (across, up) => new DataPoint(across, up)));
        return curve;
    }
}
