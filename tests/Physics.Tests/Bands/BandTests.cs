using Bridge.Physics.Bands;

namespace Bridge.Physics.Tests.Bands;

public sealed class BandTests
{
    [Theory]
    [InlineData(0, 1)]
    [InlineData(5, 1.4888)]
    [InlineData(10, 1.9824)]
    [InlineData(20, 2.4940)]
    public void The_interaction_gain_has_its_reference_values(double depthEr, double gain) =>
        Assert.Equal(gain, new BlochBands(depthEr).InteractionGain, 1e-4);

    [Fact]
    public void Band_edges_are_the_characteristic_values_of_Mathieu()
    {
        // Abramowitz and Stegun, table 20.1, at q = 5: a0, b1 and a2. The energy is a + 2q at a depth of 4q.
        var bands = new BlochBands(20);

        Assert.Equal(10 - 5.80004602, bands.LowestEr, 1e-7);
        Assert.Equal(10 - 5.79008060, Dispersion.LowestEnergyEr(20, 1), 1e-7);
        Assert.Equal(7.44910974 + 5.80004602, bands.GapEr, 1e-7);
    }

    [Fact]
    public void The_fast_dispersion_agrees_with_the_eigensolver()
    {
        foreach (double depthEr in new[] { 0, 0.01, 0.3, 4, 30, 200 })
        {
            foreach (double q in new[] { 0, 0.4, 0.9, 0.998 })
            {
                double[] momenta = [.. Enumerable.Range(-25, 51).Select(m => q + (2 * m))];
                Assert.Equal(BlochBands.LowestState(depthEr, momenta).EnergyEr, Dispersion.LowestEnergyEr(depthEr, q), 1e-9);
            }
        }
    }

    [Fact]
    public void The_splines_keep_their_stated_error()
    {
        var table = new BandTable(30);

        for (double depthEr = 0.07; depthEr < 30; depthEr += 0.37)
        {
            Assert.Equal(new BlochBands(depthEr).InteractionGain, table.InteractionGain.Interpolate(depthEr), 1e-5);
        }
    }
}
