namespace Bridge.Waveforms.Tests.Toml;

public sealed class TomlEditorTests
{
    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    public void Only_the_values_change(string newLine)
    {
        const string Before = """
            # Bench 🧲 in room 3, µs throughout
            [coil]
            lag_us   =  80   # measured in May
            old = [1,
              2] # keep this remark
            gone = 1

            # The light.
            [lattice]
            lag_us = 2
            """;
        const string After = """
            # Bench 🧲 in room 3, µs throughout
            [coil]
            lag_us   =  110.123   # measured in May
            # keep this remark
            eddy_us = 1.5e-07

            # The light.
            [lattice]
            lag_us = 2
            words = [
                0, 8192,
            ]

            """;

        var editor = new TomlEditor(Before.ReplaceLineEndings(newLine), "a.toml")
            .Set("coil", "lag_us", 110.123456).Set("coil", "eddy_us", 1.5e-7).Remove("coil", "old").Remove("coil", "gone")
            .Remove("coil", "absent")
            .Set("lattice", "words", [1, 2, 3]).Set("lattice", "words", [0, 8192]);

        Assert.Equal(After.ReplaceLineEndings(newLine), editor.Text);
    }

    [Fact]
    public void An_inline_table_can_change_but_not_grow()
    {
        var editor = new TomlEditor("coil = { lag_us = 80, n = 1 }", "a.toml").Set("coil", "lag_us", 90);

        Assert.Equal("coil = { lag_us = 90, n = 1 }", editor.Text);
        Assert.Contains("[coil]", Assert.Throws<InputException>(() => editor.Set("coil", "eddy_us", 1)).Message);
    }
}
