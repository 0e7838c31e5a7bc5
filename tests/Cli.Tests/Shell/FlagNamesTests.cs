using Bridge.Cli.Commands;
using Bridge.Cli.Shell;
using Bridge.Lab;
using Bridge.Waveforms;

namespace Bridge.Cli.Tests.Shell;

public sealed class FlagNamesTests
{
    [Theory]
    [InlineData("coil", typeof(TableOptions))]
    [InlineData("coil", typeof(CoilTraceOptions))]
    [InlineData("aom", typeof(AomTableOptions))]
    public void Every_option_of_a_calibration_becomes_a_flag_of_its_command(string kind, Type options)
    {
        var command = CalibrateCommand.Create().Subcommands.Single(each => each.Name == kind);

        var flags = options.GetProperties().Where(property => property.PropertyType != typeof(TableOptions))
            .Select(property => FlagNames.In($"`{property.Name}`").Split(' ')[0]).ToList();

        Assert.NotEmpty(flags);
        Assert.Empty(flags.Except(command.Options.Select(option => option.Name)));
    }

    [Fact]
    public void Other_text_in_backticks_stays() =>
        Assert.Equal("Run `becbridge init`, or give --from-us.", FlagNames.In("Run `becbridge init`, or give `FromUs`."));
}
