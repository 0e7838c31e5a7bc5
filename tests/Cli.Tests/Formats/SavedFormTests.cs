using System.Globalization;

namespace Bridge.Cli.Tests.Formats;

/// <summary>
/// The reader's own tests show that every saved form gives the same numbers. These carry some through the flags to the atoms.
/// </summary>
public sealed class SavedFormTests
{
    private static readonly Lazy<Task<double>> Clean = new(() => Spread(Repository.Example("law.csv")));

    [Theory]
    [InlineData("decimal commas", "")]
    [InlineData("xlsx", "--sheet Sheet2")]
    [InlineData("unit by flag", "--time-unit us --decimal point")]
    [InlineData("npy, a row per channel", "--columns time_us,K_over_K0,S")]
    public async Task The_phase_spread_is_that_of_the_clean_file_under_a_German_locale(string form, string flags)
    {
        double clean = await Clean.Value;
        CultureInfo.CurrentCulture = new CultureInfo("de-DE");
        using var folder = new TempFolder();
        File.WriteAllBytes(folder.PathOf("law"), SavedForms.Law.Save(form).Content);

        Assert.Equal(clean, await Spread([folder.PathOf("law"), .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)]), 1e-6 * clean);
    }

    private static async Task<double> Spread(params string[] args) =>
        (await CliRun.JsonOf(["simulate", Repository.Example("paper.toml"), .. args])).GetProperty("phase_spread").GetDouble();
}
