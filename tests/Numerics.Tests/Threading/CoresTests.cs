using Bridge.Numerics.Threading;

namespace Bridge.Numerics.Tests.Threading;

public sealed class CoresTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(50)]
    public void Every_job_runs_exactly_once(int count)
    {
        int[] runs = new int[count];

        Cores.ForEach(count, job => Interlocked.Increment(ref runs[job]));

        Assert.Equal(Enumerable.Repeat(1, count), runs);
    }

    [Fact]
    public void A_failure_is_thrown_as_it_is() =>
        Assert.Throws<FormatException>(() => Cores.ForEach(4, _ => throw new FormatException()));
}
