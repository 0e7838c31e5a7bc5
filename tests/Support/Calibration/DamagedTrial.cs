using Bridge.Apparatus.Aom;
using Bridge.Apparatus.Lattice;
using Bridge.Lab;
using Bridge.Lab.Calibration;
using Bridge.Waveforms;
using MathNet.Numerics.Distributions;

namespace Bridge.Testing;

/// <summary>One calibration of a random bench from damaged data, against that bench's true figures.</summary>
/// <param name="Errors">Each figure's relative error, or null where it is not claimed.</param>
/// <param name="Said">Every doubt, warning and refusal.</param>
internal sealed record DamagedTrial(double?[] Errors, string Said)
{
    public static readonly string[] Kinds = ["coil", "aom", "trap"];

    public bool ClaimsAll => Array.TrueForAll(Errors, error => error is not null);

    public bool IsWrong => Array.Exists(Errors, error => error is not (null or <= 0.05));

    /// <summary>The noise is multiplied by <paramref name="noiseFactor"/>.</summary>
    public static DamagedTrial Run(string kind, Damage damage, int seed, double noiseFactor = 1)
    {
        var random = new Random(seed);
        try
        {
            return kind switch
            {
                "coil" => Coil(damage, random, noiseFactor),
                "aom" => Aom(damage, random, noiseFactor),
                _ => Trap(damage, random, noiseFactor),
            };
        }
        catch (InputException refusal)
        {
            return new DamagedTrial([null], refusal.Message);
        }
    }

    // Longer traces are noisier, as a scope's are without averaging: from 0.05 to 0.15% at 250 points, and three times that at 2,500.
    private static DamagedTrial Coil(Damage damage, Random random, double noiseFactor)
    {
        double lagUs = random.Between(50, 130);
        var coil = SimulatedStep.Example.Coil with
        {
            AmpsPerVolt = random.Between(9.2, 12),
            LagUs = lagUs,
            EddyFraction = random.Between(0.12, 0.3),
            EddyUs = lagUs * random.Between(4, 7),
        };
        int points = (int)random.Across(250, 2500);
        double noise = noiseFactor * random.Across(0.001, 0.003) * Math.Sqrt(points / 1000.0);
        var step = new SimulatedStep(coil, points, SpanUs: 9 * coil.EddyUs, Volts: random.Next(2) - 0.5, Noise: noise);
        var (timeUs, amps) = step.Record(random.Next());
        double[] levels = [coil.AmpsPerVolt, coil.AmpsPerVolt * (1 + step.Volts)];
        var table = SimulatedStep.Table("time_us", timeUs, "field_A", damage.Apply(amps, levels.Min(), levels.Max(), random));
        return Judge(CoilCalibration.Run(table, SimulatedStep.Example.Coil, new CoilTraceOptions { StepVolts = 0.5 }), step.TrueFigures);
    }

    // One AOM in three is passed twice, and needs a table. That is judged by the depths that it gives for those asked.
    private static DamagedTrial Aom(Damage damage, Random random, double noiseFactor)
    {
        const double PeakEr = 16;
        double saturation = random.Between(6000, 10_000);
        int passes = random.Next(3) == 0 ? 2 : 1;
        double Share(double word) => Math.Pow((1 - Math.Cos(Math.PI * word / saturation)) / 2, passes);
        int points = (int)random.Across(35, 300);
        double last = saturation * random.Between(1, 1.15);
        double offset = random.Between(0, 3);
        double noise = noiseFactor * random.Across(0.1, 0.5);
        double[] words = [.. Enumerable.Range(0, points).Select(row => Math.Round(last * row / (points - 1)))];
        double[] powers = Array.ConvertAll(words, word => offset + (100 * Share(word)) + Normal.Sample(random, 0, noise));
        var table = SimulatedStep.Table("word", words, "power_mW", damage.Apply(powers, offset, offset + 100, random));

        var findings = AomCalibration.Run(table, SimulatedStep.Example.Lattice, new AomTableOptions { PeakDepthEr = PeakEr });
        var figures = findings.Estimates;
        DepthCurve written = findings.Curve is { } curve
            ? new TabulatedCurve(curve.Drives, curve.DepthsEr)
            : new SineSquaredCurve(figures[0].Value, figures[1].Value);
        if (passes == 1 && findings.Curve is null)
        {
            return Judge(findings, [saturation, PeakEr]);
        }

        double[] askedEr = [3, 6, 10, 14];
        double?[] errors = [.. askedEr.Select(asked => (double?)Math.Abs((PeakEr * Share(written.Drive(asked)) / asked) - 1))];
        return new DamagedTrial(errors, string.Join(' ', findings.Warnings));
    }

    private static DamagedTrial Trap(Damage damage, Random random, double noiseFactor)
    {
        double trapHz = random.Between(40, 90);
        int points = (int)random.Across(5, 100);
        double noise = noiseFactor * random.Across(0.05, 0.5);
        double Hertz(double amps) => trapHz * Math.Sqrt(amps / SimulatedStep.Example.Coil.ReferenceAmps);
        double[] currents = [.. Enumerable.Range(0, points).Select(row => 8 + (40.0 * row / (points - 1)))];
        double[] hertz = Array.ConvertAll(currents, amps => Hertz(amps) + Normal.Sample(random, 0, noise));
        var table = SimulatedStep.Table("current_A", currents, "trap_Hz", damage.Apply(hertz, Hertz(8), Hertz(48), random));
        return Judge(TrapCalibration.Run(table, SimulatedStep.Example.Coil), [trapHz]);
    }

    private static DamagedTrial Judge(Findings findings, double[] truths) => new(
        [.. findings.Estimates.Zip(truths, (estimate, truth) => estimate.IsFixed ? Math.Abs((estimate.Value / truth) - 1) : (double?)null)],
        string.Join(' ', [.. findings.Estimates.Select(estimate => estimate.Doubt).Distinct(), .. findings.Warnings]));
}
