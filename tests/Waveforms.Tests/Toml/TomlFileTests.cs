using System.Text;

namespace Bridge.Waveforms.Tests.Toml;

public sealed class TomlFileTests
{
    [Fact]
    public void Reads_every_kind_of_value_and_table()
    {
        var file = TomlFile.Parse(
            """
            [coil]
            atoms = 100_000
            lag_us = 8.5e1
            driver = "Keysight"
            on = true
            curve = [1, 2.5]
            eddy.us = 400
            inline = { a = 1 }
            [[steps]]
            n = 1
            [[steps]]
            n = 2
            """,
            "a.toml");
        var coil = file.Table("coil");

        Assert.Equal(100000, coil.Integer("atoms"));
        Assert.Equal(85, coil.Number("lag_us"));
        Assert.Equal("keysight", coil.Choice("driver", "agilent", "keysight"));
        Assert.True(coil.OptionalBoolean("on"));
        Assert.Equal([1, 2.5], coil.Numbers("curve"));
        Assert.Equal(400, coil.Table("eddy").Number("us"));
        Assert.Equal(1, coil.Table("inline").Number("a"));
        Assert.Equal([1, 2], file.Root.Tables("steps").Select(step => step.Integer("n")));
        Assert.Null(coil.OptionalNumber("absent"));
        file.RejectUnknownKeys();
    }

    [Theory]
    [InlineData("[coil]\nlag_su = 1", "line 2", "'lag_su'. Did you mean 'lag_us'?")]
    [InlineData("[coil]\nlag = 1", "line 2", "Did you mean 'lag_us'?")]
    [InlineData("[coils]\nlag_us = 1", "line 1", "Did you mean 'coil'?")]
    [InlineData("[coil]\nlag_us = 1\nedy_us = 2", "line 3", "Did you mean 'eddy_us'?")]
    [InlineData("eddy_us = 2\n[coil]\nlag_us = 1", "line 1", "Move it under [coil]")]
    [InlineData("[coil]\n", "line 1", "coil.lag_us is missing")]
    [InlineData("[coil]\rlag_us = -1", "line 2", "must be above 0")]
    [InlineData("[coil]\nlag_us = nan", "line 2", "finite")]
    [InlineData("[coil]\nlag_us = 1e999", "line 2", "1e999|finite")]
    [InlineData("[coil]\nlag_us = \"80\"", "line 2", "no quotes")]
    [InlineData("[coil]\nlag_us = 80,5\n", "line 2", "decimal point")]
    [InlineData("[coil]\nlag_us = 80 us\n", "line 2", "bare number")]
    [InlineData("[coil]\nlag_us = .5\n", "line 2", "digit on each side")]
    [InlineData("[coil]\nlag_us = 1\nlag_us = 2", "line 3", "only once")]
    [InlineData("[coil]\nlag_us = 1\nend = hold\n", "line 3", "double quotes")]
    [InlineData("[coil]\nlag_us = 1\nend = \"hodl\"", "line 3", "Did you mean 'hold'?")]
    [InlineData("format_version = 2\n[future]", "format_version is 2", "newer version")]
    public void A_refusal_names_file_place_and_remedy(string text, string place, string remedies)
    {
        string message = Assert.Throws<InputException>(() =>
        {
            var file = TomlFile.Parse(text, "a.toml");
            var coil = file.Table("coil");
            coil.Number("lag_us", Bounds.Positive);
            coil.OptionalNumber("eddy_us");
            coil.OptionalChoice("end", "hold", "return");
            file.RejectUnknownKeys();
        }).Message;

        Assert.StartsWith("a.toml", message);
        Assert.Contains(place, message);
        Assert.True(remedies.Split('|').Any(message.Contains), message);
    }

    [Fact]
    public void A_maximum_is_not_offered_as_a_misspelt_minimum()
    {
        var file = TomlFile.Parse("max_amps = 60", "a.toml");

        Assert.EndsWith("Add it.", Assert.Throws<InputException>(() => file.Root.Number("min_amps")).Message);
    }

    [Theory]
    [InlineData("a = ", "[")]
    [InlineData("a = ", "{b=")]
    [InlineData("a", ".a")]
    public void Endless_nesting_is_refused(string start, string step) =>
        Assert.Throws<InputException>(() => TomlFile.Parse(start + string.Concat(Enumerable.Repeat(step, 20_000)) + " = 1", "a.toml"));

    [Theory]
    [InlineData(65001)]
    [InlineData(1200)]
    [InlineData(1201)]
    [InlineData(1252)]
    public void Reads_the_encodings_that_Windows_saves(int codePage)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        using var folder = new TempFolder();
        File.WriteAllText(folder.PathOf("a.toml"), "unit = \"µs\"\r\n", encoding);

        Assert.Equal("µs", TomlFile.Load(folder.PathOf("a.toml")).Root.Text("unit"));
    }

    [Fact]
    public void A_missing_file_gets_its_neighbour_suggested()
    {
        using var folder = new TempFolder();
        folder.Write("paper.toml", "");

        Assert.Contains(
            "Did you mean 'paper.toml'?", Assert.Throws<InputException>(() => TomlFile.Load(folder.PathOf("papre.toml"))).Message);
    }
}
