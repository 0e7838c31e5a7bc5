using Bridge.DeviceGateway.Monitoring;

namespace Bridge.DeviceGateway.Tests.Monitoring;

public sealed class BackgroundQueueTests
{
    [Fact]
    public async Task A_log_takes_none_of_the_threads_that_going_safe_needs()
    {
        using var queue = new BackgroundQueue();
        var inPool = new TaskCompletionSource<bool>(TaskCreationOptions.RunContinuationsAsynchronously);

        queue.Add(() => inPool.SetResult(Thread.CurrentThread.IsThreadPoolThread));

        Assert.False(await inPool.Task);
    }
}
