namespace Bridge.Hil.Campaign;

public sealed class SteepRampTests
{
    // In these two the edges that the 33250A moves fall so that they add to the voltage.
    [Theory]
    [InlineData(46, 17)]
    [InlineData(58, 10)]
    public async Task The_steepest_ramp_accepted_for_a_33250A_stays_within_the_supplys_voltage(int seed, int shot)
    {
        var script = new Script(seed, FaultCampaign.ShotsPerSeed);
        Attempt steep = script.Attempts[shot] with { Faults = [] };
        script.Attempts.Clear();

        // Three times, since a busy machine may fault one by its silence.
        script.Attempts.AddRange(Enumerable.Range(0, 3).Select(again => steep with { Label = $"{steep.Label} {again}" }));

        Outcome outcome = await Round.RunAsync(script);

        Assert.True(steep.Ramp.SeeksLimit);
        Assert.Empty(outcome.Findings);
        Assert.Contains(outcome.Shots, played => played.State == Protos.V1.ShotState.Done);
    }
}
