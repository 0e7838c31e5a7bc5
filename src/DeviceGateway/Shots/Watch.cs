using Bridge.DeviceGateway.Outputs;
using Bridge.Protos.V1;

namespace Bridge.DeviceGateway.Shots;

/// <summary>The gateway's regular rounds. Each has a loop of its own, so that a silent instrument or a hung disk holds up no other.</summary>
internal sealed class Watch(ShotContext context, ShotScheduler scheduler, FileGuard files)
{
    private static readonly TimeSpan FileInterval = TimeSpan.FromMilliseconds(250);

    public Task RunAsync(CancellationToken closing)
    {
        var probeInterval = context.Options.ProbeInterval;
        return Task.WhenAll(
        [
            .. context.Outputs.Both.Select(output => RepeatAsync(probeInterval, () => TendAsync(output, closing), closing)),
            RepeatAsync(probeInterval, () => Task.Run(context.Journal.Recover, closing), closing),
            RepeatAsync(FileInterval, () => Task.Run(files.CheckJournal, closing), closing),
            RepeatAsync(FileInterval, () => Task.Run(files.CheckApparatus, closing), closing),
        ]);
    }

    private Task TendAsync(Output output, CancellationToken closing) =>
        output.State == OutputState.Unknown ? scheduler.RecoverAsync(output) : scheduler.ProbeAsync(output, closing);

    private async Task RepeatAsync(TimeSpan interval, Func<Task> round, CancellationToken closing)
    {
        using var timer = new PeriodicTimer(interval, context.Clock);
        while (!closing.IsCancellationRequested)
        {
            try
            {
                await timer.WaitForNextTickAsync(closing);
                await round();
            }
            catch (Exception error)
            {
                // The watch outlives a defect, since it is what notices a lost instrument.
                if (!closing.IsCancellationRequested)
                {
                    context.Telemetry.Defect(error);
                }
            }
        }
    }
}
