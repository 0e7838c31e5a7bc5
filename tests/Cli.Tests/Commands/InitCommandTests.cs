using Bridge.Physics;

namespace Bridge.Cli.Tests.Commands;

public sealed class InitCommandTests
{
    [Fact]
    public async Task The_starter_cloud_moves_radially_and_the_starter_apparatus_can_load_it()
    {
        using var folder = new TempFolder();
        await CliRun.JsonOf("init", folder.PathOf("lab"));
        string experiment = folder.PathOf("lab/experiment.toml");

        var result = await CliRun.JsonOf(
            "optimize", experiment, "--apparatus", folder.PathOf("lab/apparatus.toml"), "--max-iterations", "0", "--out", folder.Root);

        Assert.True(Experiment.Load(experiment).Model.HasRadialMotion);
        Assert.InRange(result.GetProperty("as_played").GetProperty("phase_spread").GetDouble(), 0, 0.05);
    }

    [Fact]
    public async Task A_file_that_is_there_is_left_alone()
    {
        using var folder = new TempFolder();
        string mine = folder.Write("apparatus.toml", "mine");

        var result = await CliRun.JsonOf("init", folder.Root);

        Assert.Equal("mine", File.ReadAllText(mine));
        Assert.Equal(mine, result.GetProperty("kept")[0].GetString());
        Assert.True(File.Exists(folder.PathOf("experiment.toml")));
    }
}
