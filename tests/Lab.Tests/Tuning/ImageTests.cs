using Bridge.Apparatus;
using Bridge.Apparatus.Planning;
using Bridge.Lab.Tuning;
using Bridge.Physics;
using Bridge.Waveforms;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Bridge.Lab.Tests.Tuning;

/// <summary>An ideal gas at rest in its trap, whose image is a Gaussian of rms momentum √(ħmω/2).</summary>
public sealed class ImageTests
{
    private const double PixelHbarK = 0.02;

    private static readonly ApparatusSettings Bench = ApparatusFile.Load(Repository.Example("apparatus.toml"));
    private static readonly Experiment IdealGas =
        Experiment.Parse(SmallCloud.Toml.Replace("atoms =", "scattering_length_a0 = 0\natoms =", StringComparison.Ordinal));

    private static readonly ImageModel Model = new(IdealGas);
    private static readonly Waveform AtRest = IdealGas.WaveformOf([0, 200], [1, 1], [0, 0]);
    private static readonly ShotPlan Plan = ShotPlanner.Plan(Bench, AtRest, Trials.Release);
    private static readonly double[] Pixels = Generate.LinearSpaced(401, -200 * PixelHbarK, 200 * PixelHbarK);

    [Fact]
    public void Both_models_predict_the_blurred_Gaussian()
    {
        double[] expected = Array.ConvertAll(Pixels, Gaussian);
        bool AreClose(double a, double b) => Math.Abs(a - b) < 1e-3 * Gaussian(0);

        Assert.Equal(expected, Model.Quick(AtRest, 1, Pixels, PixelHbarK), AreClose);
        Assert.Equal(expected, Model.Exact(AtRest, 1, Pixels, PixelHbarK), AreClose);
    }

    [Fact]
    public void An_image_gives_back_its_noise_and_its_height_whatever_its_background()
    {
        var belief = BenchFigures.AsInFile(Bench);
        var observation = new Observation(1, Plan, Pixels, Image(height: 3, seed: 1), Model, belief);

        var comparison = observation.Compare(belief);

        Assert.Equal(0.1, observation.Noise, 0.015);
        Assert.Equal(3, comparison.Height, 0.03);
        Assert.InRange(comparison.Misfit, 0.6, 1.4);
    }

    [Fact]
    public void An_empty_image_and_one_with_few_atoms_are_left_out_with_their_reasons()
    {
        var evidence = new Evidence(Bench, Model);
        double[] heights = [3, 0, 3.1, 1, 2.9];
        for (int shot = 1; shot <= heights.Length; shot++)
        {
            evidence.Add(shot, Plan, Pixels, Image(heights[shot - 1], seed: shot));
        }

        evidence.Update();

        Assert.Equal([1, 3, 5], evidence.Used.Select(observation => observation.Number));
        Assert.Collection(
            evidence.Dropped,
            shot => Assert.Equal("its image shows no atoms", shot.Value),
            shot => Assert.StartsWith("it had 0.3", shot.Value));
    }

    /// <summary>Sodium at 60 Hz, in units of ħk at 1064 nm, and blurred by one pixel.</summary>
    private static double Gaussian(double momentumHbarK)
    {
        const double HbarJs = 1.054571817e-34;
        const double MassKg = 3.81754e-26;
        double rmsHbarK = Math.Sqrt(MassKg * Math.Tau * 60 / (2 * HbarJs)) / (Math.Tau / 1064e-9);
        return Normal.PDF(0, double.Hypot(rmsHbarK, PixelHbarK), momentumHbarK);
    }

    private static double[] Image(double height, int seed)
    {
        var random = new Random(seed);
        return Array.ConvertAll(Pixels, momentum => 7 + (height * Gaussian(momentum)) + Normal.Sample(random, 0, 0.1));
    }
}
