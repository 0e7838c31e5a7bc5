using Bridge.Protos.V1;

namespace Bridge.Hil.Campaign;

[CollectionDefinition(DisableParallelization = true)]
[Collection<FaultCampaignTests>]
public sealed class FaultCampaignTests
{
    [Fact]
    public async Task Two_hundred_shots_under_faults_break_no_promise()
    {
        Outcome outcome = await FaultCampaign.RunAsync(firstSeed: 0, seeds: 200 / FaultCampaign.ShotsPerSeed);

        Assert.True(
            outcome.Findings.Count == 0,
            $"{string.Join('\n', outcome.Findings)}\nShot S/N replays with: dotnet run -c Release --project bench -- faults 25 S");
        Assert.Equal(Enum.GetValues<FaultKind>(), outcome.Struck.Distinct().Order());
        Assert.Equal(
            [ShotState.Done, ShotState.Aborted, ShotState.Faulted, ShotState.Interrupted],
            outcome.Shots.Select(shot => shot.State).Distinct().Order());
    }

    [Theory]
    [InlineData(Sabotage.NoLimitCheck, FaultKind.ForbiddenWaveform, Promise.LimitsKept)]
    [InlineData(Sabotage.NoReadBack, FaultKind.DroppedEntry, Promise.DoneMeansPlayedAsChecked)]
    [InlineData(Sabotage.NoDuplicateCheck, FaultKind.RepeatedRequests, Promise.NoUnaskedShot)]
    internal async Task It_notices_a_missing_safeguard(Sabotage sabotage, FaultKind fault, Promise broken)
    {
        Outcome outcome = await Round.RunAsync(new Script(seed: 0, shots: 6, only: fault), sabotage);

        Assert.Contains(broken, outcome.Findings.Select(finding => finding.Promise));
    }
}
