namespace Bridge.Cli.Tests.Commands;

public sealed class SimulateCommandTests
{
    private static readonly string Paper = Repository.Example("paper.toml");

    [Fact]
    public async Task A_waveform_of_another_length_is_played_to_its_own_end_with_a_warning()
    {
        using var folder = new TempFolder();

        var result = await CliRun.JsonOf(
            "simulate", Paper, folder.Write("rest.csv", "time_us,K_over_K0,S\n0,1,0\n100,1,0\n"), "--out", folder.Root);

        Assert.InRange(result.GetProperty("phase_spread").GetDouble(), 0, 1e-10);
        Assert.Contains("ends at 100", result.GetProperty("warnings")[0].GetString());
        Assert.Contains("Time of flight", File.ReadAllText(folder.PathOf("report.html")));
    }

    [Fact]
    public async Task A_waveform_that_starts_in_another_trap_gets_a_warning()
    {
        using var folder = new TempFolder();

        var result = await CliRun.JsonOf("simulate", Paper, folder.Write("stiff.csv", "time_us,K_over_K0,S\n0,1.5,0\n1500,1.5,0\n"));

        Assert.Contains("starts at K/K0 = 1.5", result.GetProperty("warnings")[0].GetString());
    }

    [Theory]
    [InlineData("--points 2048", "go together")]
    [InlineData("--points 2047 --steps 10", "Try 2048")]
    [InlineData("--points 64 --steps 10", "needs 412 to")]
    [InlineData("--points 1048576 --steps 2000000000", "too large")]
    public async Task A_grid_that_cannot_be_used_is_refused_with_the_remedy(string flags, string remedy) =>
        Assert.Contains(remedy, await CliRun.RefusalOf(["simulate", Paper, .. flags.Split(' ')]));
}
