using Bridge.Apparatus.Instruments;
using CsCheck;

namespace Bridge.Apparatus.Tests.Instruments;

public sealed class TableTests
{
    private static readonly Capabilities Generator = InstrumentModels.Keysight33500;
    private static readonly Capabilities Xrf = InstrumentModels.MoglabsXrf;
    private static readonly OutputLimits Wide = new(-10, 16_383, 0);

    [Fact]
    public void Any_voltages_round_to_within_half_a_code_and_never_wrap() =>
        Gen.OneOf(Gen.Double[-10, 10], Gen.Const(9.99999), Gen.Const(10.0), Gen.Const(-10.0)).Array[1, 30].CheckSeeded(
            volts =>
            {
                var table = Table.FromLevels(Generator, Wide, 1000, volts);
                var played = table.Steps.SelectMany(step => Enumerable.Repeat(table.LevelOf(step.Code), step.Samples));

                Assert.Null(TableCheck.FindProblem(table, Generator, Wide));
                Assert.All(table.Steps, step => Assert.InRange(step.Code, -32_767, 32_767));
                Assert.Equal(volts, played.Take(volts.Length), (asked, got) => Math.Abs(asked - got) <= (table.Scale / 2) + 1e-12);
            });

    [Fact]
    public void Equal_samples_merge_and_a_step_too_long_for_one_entry_is_split()
    {
        var table = Table.FromLevels(Xrf, Wide, 1000, [(7.2, 1), (6.9, 2), (9, 2_000_000)]);

        Assert.Equal([new Step(7, 3), new Step(9, 2_000_000)], table.Steps);
        Assert.Equal([(7, 3_000L), (9, 1_048_575_000L), (9, 951_425_000L)], table.Entries(Xrf.MaxEntryNs!.Value));
        Assert.Equal(3, Xrf.EntriesFor(table));
    }

    [Theory]
    [InlineData(1500, 1, 5, 1, "does not fit its clock")]
    [InlineData(1000, 1, 5, 0, "step of no length")]
    [InlineData(1000, 2, 5, 1, "offset 0 and scale 1")]
    [InlineData(1000, double.NaN, 5, 1, "offset 0 and scale 1")]
    [InlineData(1000, 1, -1, 1, "outside 0 to 16383")]
    [InlineData(1000, 1, 16_384, 1, "outside 0 to 16383")]
    [InlineData(1_000_000_000, 1, 5, int.MaxValue, "longer than a day")]
    public void A_table_from_elsewhere_is_checked(long sampleNs, double scale, int code, int samples, string complaint) =>
        Assert.Contains(
            complaint,
            TableCheck.FindProblem(new Table(sampleNs, 0, scale, [new Step(code, samples)]), Xrf, Wide),
            StringComparison.Ordinal);
}
