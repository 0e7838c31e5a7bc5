using Bridge.Numerics.Threading;

namespace Bridge.Numerics.Tests.Threading;

public sealed class CrewTests
{
    [Fact]
    public void Every_item_is_done_once_even_with_several_callers() => Parallel.For(0, 4, _ =>
    {
        int[] counts = new int[64];
        for (int job = 0; job < 2000; job++)
        {
            Crew.Share(1_000_000, (part, parts) =>
            {
                for (int item = counts.Length * part / parts; item < counts.Length * (part + 1) / parts; item++)
                {
                    counts[item]++;
                }
            });
        }

        Assert.All(counts, count => Assert.Equal(2000, count));
    });

    [Fact]
    public void A_failure_reaches_the_caller_and_the_crew_goes_on()
    {
        Assert.Throws<FormatException>(() => Crew.Share(1_000_000, (part, parts) => _ = part == parts - 1 ? throw new FormatException() : 0));

        int firsts = 0;
        Crew.Share(1_000_000, (part, _) => Interlocked.Add(ref firsts, part == 0 ? 1 : 0));
        Assert.Equal(1, firsts);
    }
}
