using System.Text;

namespace Bridge.Waveforms.Tests.Tables;

public sealed class FuzzTests
{
    private static readonly SavedForms Sample = new(SavedForms.Law.Rows[..12], "59.228", "10.6623");

    [Theory]
    [MemberData(nameof(SavedForms.Names), MemberType = typeof(SavedForms))]
    public void Damaged_bytes_give_a_waveform_or_a_refusal_that_names_the_file(string form)
    {
        var (content, options) = Sample.Save(form);
        var random = new Random(1);
        var likely = "0123456789.,;\t \r\n\"#-+e()[]=%"u8;
        int refused = 0;
        for (int trial = 0; trial < 400; trial++)
        {
            List<byte> bytes = [.. content];
            for (int edits = random.Next(1, 6); edits > 0; edits--)
            {
                int at = random.Next(bytes.Count + 1);
                bytes.RemoveRange(at, Math.Min(bytes.Count - at, random.Next(8) switch { 0 => random.Next(200), < 5 => 1, _ => 0 }));
                bytes.Insert(at, random.Next(4) == 0 ? (byte)random.Next(256) : likely[random.Next(likely.Length)]);
            }

            refused += TryRead([.. bytes], options) is null ? 1 : 0;
        }

        // Some damage is harmless or makes another valid file, so a reader that refuses all of it is wrong too.
        Assert.InRange(refused, 1, 399);
        var intact = TryRead(content, options);
        Assert.NotNull(intact);
        Assert.Equal(Sample.Rows.Select(row => SavedForms.Number(row[1])), intact.Trap.ToArray());
    }

    [Theory]
    [InlineData("clean")]
    [InlineData("decimal commas")]
    [InlineData("tabs")]
    [InlineData("headerless")]
    public void A_changed_digit_in_the_last_cell_changes_that_value_and_no_other(string form)
    {
        var (content, options) = Sample.Save(form);
        var intact = TryRead(content, options)!;
        for (int digit = 0; digit <= 9; digit++)
        {
            content[^2] = (byte)('0' + digit);

            var read = TryRead(content, options);

            Assert.NotNull(read);
            Assert.Equal(intact.Trap, read.Trap);
            Assert.Equal([.. intact.Lattice[..^1], SavedForms.Number($"{Sample.Rows[^1][2][..^1]}{digit}")], read.Lattice.ToArray());
        }
    }

    // No other number can be meant by these, so the reader may only refuse or return what was there before.
    [Theory]
    [InlineData("clean")]
    [InlineData("decimal commas")]
    [InlineData("spaces")]
    [InlineData("tabs")]
    [InlineData("headerless")]
    [InlineData("savetxt")]
    [InlineData("a row per channel")]
    public void A_stray_character_anywhere_in_the_rows_never_changes_a_value_silently(string form)
    {
        var (content, options) = Sample.Save(form);
        string text = Encoding.UTF8.GetString(content), expected = WaveformFile.Format(TryRead(content, options)!);
        for (int at = text.IndexOf('\n', text.IndexOf("depth_er", StringComparison.Ordinal)) + 1; at <= text.Length; at++)
        {
            foreach (string stray in new[] { "x", "\"", "\0", "?", "(" })
            {
                string damaged = text.Insert(at, stray);
                Assert.True(
                    TryRead(Encoding.UTF8.GetBytes(damaged), options) is not { } read || WaveformFile.Format(read) == expected, damaged);
            }
        }
    }

    private static Waveform? TryRead(byte[] content, TableOptions? options)
    {
        try
        {
            return WaveformFile.Read(new MemoryStream(content), "fuzz.csv", null, options);
        }
        catch (InputException refusal)
        {
            Assert.StartsWith("fuzz.csv", refusal.Message);
            return null;
        }
    }
}
