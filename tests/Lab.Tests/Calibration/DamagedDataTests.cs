namespace Bridge.Lab.Tests.Calibration;

/// <summary>Random benches and random damage, on the same seeds in every run.</summary>
public sealed class DamagedDataTests
{
    private const int Trials = 100;

    public static TheoryData<string> Kinds => [.. DamagedTrial.Kinds];

    public static MatrixTheoryData<string, bool, double> HonestData => new(DamagedTrial.Kinds, [false, true], [0, 1, 4]);

    [Theory]
    [MemberData(nameof(Kinds))]
    public void With_2_percent_of_the_points_spoilt_no_claim_is_wrong_and_nine_in_ten_are_made(string kind)
    {
        var trials = Run(kind, Damage.Spoilt, Trials);

        Assert.DoesNotContain(trials, trial => trial.IsWrong);
        Assert.InRange(trials.Count(trial => trial.ClaimsAll), 0.9 * Trials, Trials);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void With_10_percent_clipped_no_claim_is_wrong(string kind)
    {
        var trials = Run(kind, Damage.Clipped, Trials);

        Assert.DoesNotContain(trials, trial => trial.IsWrong);
        Assert.Contains(trials, trial => trial.Said.Contains("clipped", StringComparison.Ordinal));
    }

    [Theory]
    [MemberData(nameof(HonestData))]
    public void Honest_data_are_called_neither_clipped_nor_a_misfit(string kind, bool eightBits, double noiseFactor)
    {
        var trials = Run(kind, eightBits ? Damage.EightBits : Damage.None, Trials / 5, noiseFactor);

        Assert.All(trials, trial => Assert.DoesNotMatch("clipped|misses|not one step|too many|to the power", trial.Said));
        Assert.All(trials, trial => Assert.NotNull(trial.Errors[0]));
    }

    [Fact]
    public void With_8_bits_no_claim_of_a_coil_is_wrong_and_most_are_made()
    {
        var trials = Run("coil", Damage.EightBits, Trials);

        Assert.DoesNotContain(trials, trial => trial.IsWrong);
        Assert.InRange(trials.Count(trial => trial.ClaimsAll), 0.6 * Trials, Trials);
    }

    [Theory]
    [InlineData(Damage.Clipped, 1_000_039)]
    [InlineData(Damage.Clipped, 1_000_384)]
    [InlineData(Damage.EightBits, 1_000_384)]
    public void A_few_high_readings_in_the_dark_do_not_set_the_offset(object damage, int seed)
    {
        var trial = DamagedTrial.Run("aom", (Damage)damage, seed);

        Assert.True(trial.ClaimsAll);
        Assert.False(trial.IsWrong);
    }

    [Theory]
    [InlineData(1_000_035)]
    [InlineData(1_000_065)]
    [InlineData(1_000_367)]
    [InlineData(1_000_476)]
    public void An_AOM_whose_rounded_readings_repeat_at_an_end_is_not_called_clipped(int seed) =>
        Assert.DoesNotContain("clipped", DamagedTrial.Run("aom", Damage.EightBits, seed).Said, StringComparison.Ordinal);

    private static List<DamagedTrial> Run(string kind, Damage damage, int count, double noiseFactor = 1) =>
        [.. Enumerable.Range(1, count).Select(seed => DamagedTrial.Run(kind, damage, seed, noiseFactor))];
}
