using System.Runtime.ExceptionServices;

namespace Bridge.Numerics.Threading;

/// <summary>Spreads a few long jobs over the processor's cores.</summary>
internal static class Cores
{
    private static int _running;

    /// <summary>The cores that one job may use: its own, and those that no other job of <see cref="ForEach"/> has.</summary>
    public static int Free => Environment.ProcessorCount - Math.Max(Volatile.Read(ref _running) - 1, 0);

    /// <summary>Starts the jobs in order, each on the next free core. A failure is thrown as it is, not wrapped.</summary>
    public static void ForEach(int count, Action<int> job)
    {
        if (count == 1)
        {
            job(0);
        }
        else
        {
            Spread(count, job);
        }
    }

    // Apart from the above, so that a single job does not pay for this method's closure.
    private static void Spread(int count, Action<int> job)
    {
        int next = -1;
        try
        {
            Parallel.For(0, Math.Min(count, Environment.ProcessorCount), _ =>
            {
                for (int index = Interlocked.Increment(ref next); index < count; index = Interlocked.Increment(ref next))
                {
                    Interlocked.Increment(ref _running);
                    try
                    {
                        job(index);
                    }
                    finally
                    {
                        Interlocked.Decrement(ref _running);
                    }
                }
            });
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
    }
}
