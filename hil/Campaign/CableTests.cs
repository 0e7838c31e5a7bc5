namespace Bridge.Hil.Campaign;

/// <summary>The referee excuses a jump only where its driver had no way to avoid it.</summary>
public sealed class CableTests
{
    [Theory]
    [InlineData("VOLT:OFFS 1.4", true)]
    [InlineData("VOLT:OFFS?", false)]
    [InlineData("TRIG:SOUR BUS", false)]
    public void A_lost_step_is_hidden_until_the_first_reply(string lost, bool isHidden)
    {
        var pulled = new TaskCompletionSource();
        var cable = new Cable { Pulled = pulled.Task };
        cable.Carry(lost, _ => "");
        pulled.SetResult();

        cable.Carry("VOLT:OFFS 0", _ => "");
        Assert.Equal(isHidden, cable.HidesLostStep);
        cable.Carry("*IDN?", _ => "a generator");
        Assert.False(cable.HidesLostStep);
    }

    [Theory]
    [InlineData(true, true, "*IDN?", true)]
    [InlineData(false, true, "*IDN?", false)]
    [InlineData(true, false, "*IDN?", false)]
    [InlineData(true, true, "VOLT:OFFS 1.4;:SYST:ERR?", false)]
    public void Only_a_new_driver_that_got_no_answer_and_took_no_step_may_jump(bool isNew, bool isMuted, string before, bool mayJump)
    {
        var cable = new Cable { Muted = isMuted ? new TaskCompletionSource().Task : Task.CompletedTask };
        if (isNew)
        {
            cable.LoseDriver();
        }

        cable.Carry(before, _ => "an answer");
        cable.Carry("OUTP OFF\n", _ => "");

        Assert.Equal(mayJump, cable.CarriedBlindJump);
    }

    [Fact]
    public void A_step_that_arrives_and_gets_no_reply_is_not_lost()
    {
        var cable = new Cable { Muted = new TaskCompletionSource().Task };

        cable.Carry("VOLT:OFFS 1.4", _ => "");

        Assert.False(cable.HidesLostStep);
    }
}
