using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Bridge.Numerics.Threading;

/// <summary>
/// Shares a job of some microseconds among the cores, thousands of times a second. Its threads spin between jobs for a moment,
/// because waking a thread of the pool takes as long as such a job. The kernel benchmarks compare the two.
/// </summary>
internal static class Crew
{
    /// <summary>Less work than this, in point updates, is not worth another core.</summary>
    private const int LeastShare = 1000;

    /// <summary>A few hundred microseconds, after which an idle thread sleeps.</summary>
    private const int SpinsBeforeSleep = 4000;

    /// <summary>A caller that was kept waiting works alone for this many times as long, since the cores are then busy with other work.</summary>
    private const int SoloFactor = 20;

    private static readonly SemaphoreSlim Bell = new(0);
    private static Action<int, int>? _job;
    private static ExceptionDispatchInfo? _failure;
    private static int _isTaken;
    private static int _parts;
    private static int _unclaimed;
    private static int _unfinished;
    private static int _threads;
    private static int _sleepers;
    private static long _soloUntil;

    /// <summary>Calls the job once for each part, with the part and the number of parts. The result must not depend on that number.</summary>
    /// <param name="work">The point updates of the whole job.</param>
    /// <param name="job">Does one part.</param>
    public static void Share(long work, Action<int, int> job)
    {
        int parts = (int)Math.Min(work / LeastShare, Cores.Free);
        long started = Stopwatch.GetTimestamp();
        if (parts < 2 || started < Volatile.Read(ref _soloUntil) || Interlocked.Exchange(ref _isTaken, 1) == 1)
        {
            job(0, 1);
            return;
        }

        _job = job;
        _parts = parts;
        _unfinished = parts;
        Interlocked.Exchange(ref _unclaimed, parts - 1);
        Summon(parts - 1);

        // The caller also takes any part that is still unclaimed, so it never waits for a thread to wake.
        Do(0);
        while (TryPart())
        {
        }

        long finished = Stopwatch.GetTimestamp();
        for (var wait = default(SpinWait); Volatile.Read(ref _unfinished) > 0; wait.SpinOnce(sleep1Threshold: -1))
        {
        }

        long now = Stopwatch.GetTimestamp();
        if (now - finished > Math.Max(2 * (finished - started), Stopwatch.Frequency / 1000))
        {
            Volatile.Write(ref _soloUntil, now + Math.Min(SoloFactor * (now - finished), Stopwatch.Frequency / 10));
        }

        var failure = Interlocked.Exchange(ref _failure, null);
        _job = null;
        Volatile.Write(ref _isTaken, 0);
        failure?.Throw();
    }

    private static void Summon(int helpers)
    {
        for (; _threads < helpers; _threads++)
        {
            new Thread(Serve) { IsBackground = true, Name = nameof(Crew) }.UnsafeStart();
        }

        int sleepers = Volatile.Read(ref _sleepers);
        int missing = helpers - (_threads - sleepers);
        if (missing > 0)
        {
            Interlocked.Add(ref _sleepers, -missing);
            Bell.Release(missing);
        }
    }

    private static void Serve()
    {
        while (true)
        {
            for (int spins = 0; spins < SpinsBeforeSleep; spins++)
            {
                if (TryPart())
                {
                    spins = 0;
                }

                Thread.SpinWait(1);
            }

            Interlocked.Increment(ref _sleepers);
            Bell.Wait();
        }
    }

    private static bool TryPart()
    {
        int part = Volatile.Read(ref _unclaimed);
        if (part > 0 && Interlocked.CompareExchange(ref _unclaimed, part - 1, part) == part)
        {
            Do(part);
        }

        return part > 0;
    }

    private static void Do(int part)
    {
        try
        {
            _job!(part, _parts);
        }
        catch (Exception error)
        {
            _failure = ExceptionDispatchInfo.Capture(error);
        }

        Interlocked.Decrement(ref _unfinished);
    }
}
