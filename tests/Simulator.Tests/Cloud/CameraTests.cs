using Bridge.Physics;
using Bridge.Physics.Measures;
using Bridge.Simulator.Cloud;
using Bridge.Simulator.Response;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Bridge.Simulator.Tests.Cloud;

public sealed class CameraTests
{
    // Few sites, so that an image costs little.
    private static readonly Experiment Small = Experiment.Parse("""
        [scaled]
        time_unit_ms = 75
        length_unit_um = 20.3
        trap = 779
        interaction = 1039
        depth = 2000
        wavenumber = 40

        [ramp]
        duration_us = 100
        rise_us = 50
        """);

    private static readonly CameraSettings Ideal = new() { Noise = 0, AtomNumberSpread = 0 };

    private readonly ShotRecord _shot = Shot();

    [Theory]
    [InlineData(0.002, 1e-5)]
    [InlineData(0.012, 1e-2)]
    public void The_widths_of_a_gaussian_and_of_the_blur_add_in_quadrature(double spacing, double tolerance)
    {
        double[] momenta = [.. Enumerable.Range(-200, 401).Select(point => point * spacing)];
        var cloud = new MomentumDistribution(momenta, [.. momenta.Select(momentum => Normal.PDF(0, 0.04, momentum))]);

        Assert.All([0, 0.013, 0.05], at => Assert.Equal(1, Camera.Blurred(cloud, at, 0.01) / Normal.PDF(0, Math.Sqrt(0.0017), at), tolerance));
    }

    [Fact]
    public void A_short_pulse_diffracts_as_Kapitza_and_Dirac_say()
    {
        Image image = Expose(Ideal, frame: 1);

        // A depth of 32 recoil energies (k²/4 = 400) for 10 µs, in units of 75 ms. The first order gets J1(area/2)².
        double expected = Math.Pow(MathNet.Numerics.SpecialFunctions.BesselJ(1, 32 * 400 * 10 / 75e3 / 2), 2);
        double firstOrder = image.Signal.Where((_, pixel) => Math.Abs(image.MomentumHbarK[pixel] - 2) < 1).Sum() * Ideal.ResolutionHbarK;
        Assert.Equal(expected, firstOrder, 0.02 * expected);
    }

    [Fact]
    public void The_noise_has_its_stated_size_and_depends_on_seed_and_frame_alone()
    {
        CameraSettings noisy = Ideal with { Noise = 0.01 };
        double[] clean = Expose(Ideal, frame: 1).Signal;
        double[] Noise(CameraSettings settings, long frame) => [.. Expose(settings, frame).Signal.Zip(clean, (seen, real) => seen - real)];

        Assert.Equal(0.01, Noise(noisy, 1).RootMeanSquare() / clean.Max(), 0.0005);
        Assert.Equal(Noise(noisy, 1), Noise(noisy, 1));
        Assert.Equal(0, Correlation.Pearson(Noise(noisy, 1), Noise(noisy, 2)), 0.08);
        Assert.Equal(0, Correlation.Pearson(Noise(noisy, 2), Noise(noisy with { Seed = 1 }, 1)), 0.08);
    }

    [Fact]
    public void The_atom_number_varies_by_five_percent()
    {
        double[] atoms =
        [
            .. Enumerable.Range(1, 30).Select(
                frame => Expose(new CameraSettings { Noise = 0 }, frame).Signal.Sum() * Ideal.ResolutionHbarK),
        ];

        Assert.Equal(1, atoms.Mean(), 0.025);
        Assert.Equal(0.05, atoms.StandardDeviation(), 0.015);
    }

    /// <summary>A steady trap, and 10 µs of light, too short for the atoms to move in, after which the cloud is let go.</summary>
    private static ShotRecord Shot()
    {
        var bench = new TestBench(lattice: TestBench.ExampleLattice with { DelayUs = 0, DepthEr = word => word / 128 });
        bench.Coil("OUTP:LOAD INF", "FUNC DC", "VOLT:OFFS 2", "OUTP ON");
        bench.Lattice([.. TestBench.XrfTable[..3], "TABLE,APPEND,1,80MHz,0x1000,0,10us", "TABLE,APPEND,1,80MHz,0x0,0,1us", "TABLE,ARM,1"]);
        return bench.Fire();
    }

    private Image Expose(CameraSettings settings, long frame) =>
        new Camera(Small, settings).Expose(_shot, frame, handBackUs: 5000, TestContext.Current.CancellationToken);
}
