using Bridge.DeviceGateway.Errors;
using Polly;
using Polly.Retry;
using Polly.Timeout;

namespace Bridge.DeviceGateway.Links;

/// <summary>The time-out and retry policies of a link.</summary>
internal sealed class Patience(TimeProvider clock)
{
    public const int Attempts = 3;
    private static readonly ResiliencePropertyKey<TimeSpan> Allowed = new("allowed");

    private readonly ResiliencePipeline _timeout = new ResiliencePipelineBuilder { TimeProvider = clock }
        .AddTimeout(new TimeoutStrategyOptions { TimeoutGenerator = call => new(call.Context.Properties.GetValue(Allowed, default)) })
        .Build();

    private readonly ResiliencePipeline _retry = Retrying(clock, MayPass);
    private readonly ResiliencePipeline _retryUnlessSilent =
        Retrying(clock, error => MayPass(error) && error.Fault != InstrumentFault.Timeout);

    /// <summary>Runs something that is safe to repeat until it succeeds, is refused, or has had its attempts.</summary>
    public async Task<T> RetryAsync<T>(Func<Task<T>> attempt, CancellationToken cancellation) =>
        await _retry.ExecuteAsync(async _ => await attempt(), cancellation);

    /// <summary>The same, except that the first time-out ends it.</summary>
    public async Task<T> RetryUnlessSilentAsync<T>(Func<Task<T>> attempt, CancellationToken cancellation) =>
        await _retryUnlessSilent.ExecuteAsync(async _ => await attempt(), cancellation);

    /// <summary>Runs something once, and fails with <paramref name="complaint"/> if it takes too long.</summary>
    public async Task<T> WithinAsync<T>(
        TimeSpan allowed, Func<string> complaint, Func<CancellationToken, Task<T>> work, CancellationToken cancellation)
    {
        var context = ResilienceContextPool.Shared.Get(cancellation);
        context.Properties.Set(Allowed, allowed);
        try
        {
            return await _timeout.ExecuteAsync(async call => await work(call.CancellationToken), context);
        }
        catch (TimeoutRejectedException error)
        {
            throw new InstrumentException(
                InstrumentFault.Timeout, FormattableString.Invariant($"{complaint()} within {allowed.TotalSeconds:0.###} s."), error);
        }
        finally
        {
            ResilienceContextPool.Shared.Return(context);
        }
    }

    private static bool MayPass(InstrumentException error) => error.Fault is not (InstrumentFault.Refused or InstrumentFault.Taken);

    private static ResiliencePipeline Retrying(TimeProvider clock, Func<InstrumentException, bool> retries) =>
        new ResiliencePipelineBuilder { TimeProvider = clock }
            .AddRetry(new RetryStrategyOptions
            {
                MaxRetryAttempts = Attempts - 1,
                Delay = TimeSpan.Zero,
                ShouldHandle = new PredicateBuilder().Handle(retries),
            })
            .Build();
}
