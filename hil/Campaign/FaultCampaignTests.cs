using Bridge.Protos.V1;

namespace Bridge.Hil.Campaign;

[CollectionDefinition(DisableParallelization = true)]
[Collection<FaultCampaignTests>]
public sealed class FaultCampaignTests
{
    // Each safeguard, a round in which it matters, and the promise that breaks without it.
    private static readonly Dictionary<Sabotage, (Script Script, Promise Broken)> Losses = new()
    {
        [Sabotage.NoLimitCheck] = (Six(0, FaultKind.ForbiddenWaveform), Promise.LimitsKept),
        [Sabotage.NoReadBack] = (Six(0, FaultKind.None), Promise.DoneMeansPlayedAsChecked),
        [Sabotage.NoWatchOnSettings] = (Six(2, FaultKind.PanelChange, Stage.Wait), Promise.DoneMeansPlayedAsChecked),
        [Sabotage.NoDuplicateCheck] = (Six(0, FaultKind.RepeatedRequests), Promise.NoUnaskedShot),
        [Sabotage.NoDisarming] = (Six(1, FaultKind.None), Promise.NoUnaskedShot),
        [Sabotage.NoSafeLevel] = (Six(0, FaultKind.MissingTrigger), Promise.SafeMeansSafe),
        [Sabotage.NoSilenceWatch] = (Six(1, FaultKind.SilentCable, Stage.Wait), Promise.SafeInTime),
        [Sabotage.NoIndependentOutputs] = (Six(2, FaultKind.AbortDuringTable), Promise.SafeInTime),
        [Sabotage.NoInterlock] = (Six(1, FaultKind.OpenInterlock, Stage.Wait), Promise.SafeInTime),
        [Sabotage.NoClaim] = (Six(0, FaultKind.SecondGateway), Promise.OneGateway),
        [Sabotage.NoTimeouts] = (Six(0, FaultKind.LostReply, Stage.Upload), Promise.NoHang),
        [Sabotage.NoJournalFile] = (Six(0, FaultKind.KilledGateway, Stage.Arm), Promise.NoRecordLost),
    };

    // Most of these rounds wait out a deadline, so they all run at once.
    private static readonly Lazy<Dictionary<Sabotage, Task<Outcome>>> Sabotaged =
        new(() => Losses.ToDictionary(loss => loss.Key, loss => Task.Run(() => Round.RunAsync(loss.Value.Script, loss.Key))));

    public static TheoryData<string> Safeguards => [.. Enum.GetNames<Sabotage>().Where(name => name != nameof(Sabotage.None))];

    [Fact]
    public async Task Two_hundred_shots_under_faults_break_no_promise()
    {
        Outcome outcome = await FaultCampaign.RunAsync(firstSeed: 0, seeds: 200 / FaultCampaign.ShotsPerSeed);

        Assert.True(
            outcome.Findings.Count == 0,
            $"{string.Join('\n', outcome.Findings)}\nShot S/N replays with: dotnet run -c Release --project bench -- faults 25 S");
        Assert.Equal(Enum.GetValues<FaultKind>(), outcome.Struck.SelectMany(kinds => kinds).Distinct().Order());
        Assert.Contains(outcome.Struck, kinds => kinds.Length == 2);
        Assert.Equal(
            [ShotState.Done, ShotState.Aborted, ShotState.Faulted, ShotState.Interrupted],
            outcome.Shots.Select(shot => shot.State).Distinct().Order());
    }

    [Theory]
    [MemberData(nameof(Safeguards))]
    public async Task It_notices_a_missing_safeguard(string name)
    {
        var sabotage = Enum.Parse<Sabotage>(name);

        Outcome outcome = await Sabotaged.Value[sabotage];

        Assert.Contains(Losses[sabotage].Broken, outcome.Findings.Select(finding => finding.Promise));
    }

    [Fact]
    public void Every_promise_has_a_safeguard_that_is_taken_away() =>
        Assert.Equal(Enum.GetValues<Promise>(), Losses.Values.Select(loss => loss.Broken).Distinct().Order());

    private static Script Six(int seed, FaultKind only, Stage? at = null) => new(seed, shots: 6, only, at);
}
