using System.Text.Json;
using Bridge.Waveforms;

namespace Bridge.Hil.Chain;

public sealed class DemoTests
{
    [Fact]
    public async Task The_demo_loads_the_simulated_atoms_with_a_flat_phase()
    {
        using var folder = new TempFolder();

        JsonElement result = await CliRun.JsonOf("demo", "--out", folder.Root);

        Assert.Equal(0.8708, result.GetProperty("before").GetProperty("phase_spread").GetDouble(), 0.002);
        Assert.InRange(result.GetProperty("phase_spread").GetDouble(), 0, 1e-4);
        Assert.InRange(result.GetProperty("excited_fraction").GetDouble(), 0, 1e-4);
        Assert.Equal(1500, WaveformFile.Read(folder.PathOf("waveform.csv")).DurationUs);
        Assert.Contains("Commanded current", File.ReadAllText(folder.PathOf("report.html")), StringComparison.Ordinal);
    }
}
