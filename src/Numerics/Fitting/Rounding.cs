using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Bridge.Numerics.Fitting;

/// <summary>Readings that were rounded to steps, and the noise that they had before. Less than half a step does not blur them.</summary>
/// <param name="Step">The size of a step, or 0.</param>
/// <param name="Noise">The noise's standard deviation, in steps.</param>
internal sealed record Rounding(double Step, double Noise)
{
    private const int Harmonics = 8;

    /// <summary>Whether the error of rounding follows the signal, so that more points do not average it away.</summary>
    public bool IsCoarse => Noise < 0.5;

    /// <summary>Finds the noise under which the readings are most likely to have fallen on their steps.</summary>
    public static Rounding Of(double step, double[] residuals)
    {
        if (!(residuals.Average(residual => residual * residual) < step * step))
        {
            return new Rounding(step, 1);
        }

        // The floor keeps one stray reading from setting the noise.
        double LogLikelihood(double noise) => residuals.Select(residual => Math.Abs(residual / step))
            .Sum(miss => Math.Log(1e-4 + Normal.CDF(0, noise, 0.5 - miss) - Normal.CDF(0, noise, -0.5 - miss)));
        return new Rounding(step, Enumerable.Range(1, 20).Select(twentieths => twentieths / 20.0).MaxBy(LogLikelihood));
    }

    /// <summary>The most likely that a reading with this noise is to fall on one given step: erf(q / 2√2 σ).</summary>
    public static double ChanceOfOneStep(double step, double noise) => SpecialFunctions.Erf(step / (2 * Math.Sqrt(2) * noise));

    // Rounding adds a sawtooth of the signal f, which noise of σ steps smooths to Σ ±aₖ sin(2πk f/q + kφ), aₖ = q exp(-2π²k²σ²) / πk.
    // A figure that moves by wᵢ for each unit of point i has, over the unknown phase φ, the variance Σ aₖ² |Σ wᵢ exp(2πik fᵢ/q)|² / 2.
    /// <summary>The uncertainty of a figure, from the fitted curve at each point and the point's influence on the figure.</summary>
    public double Uncertainty(double[] curve, double[] influence)
    {
        double variance = 0;
        for (int harmonic = 1; Noise < 1 && harmonic <= Harmonics; harmonic++)
        {
            double angle = Math.PI * harmonic;
            double amplitude = Step * Math.Exp(-2 * Math.Pow(angle * Noise, 2)) / angle;
            var sum = curve.Zip(influence, (value, weight) => Complex.FromPolarCoordinates(weight, 2 * angle * value / Step))
                .Aggregate(Complex.Add);
            variance += Math.Pow(amplitude * sum.Magnitude, 2) / 2;
        }

        return Math.Sqrt(variance);
    }
}
