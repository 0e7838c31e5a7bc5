using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using Bridge.Apparatus;
using Bridge.Apparatus.Planning;
using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Client;
using Bridge.DeviceGateway.Errors;
using Bridge.Physics;
using Bridge.Protos.V1;
using static System.FormattableString;
using Waveform = Bridge.Waveforms.Waveform;

namespace Bridge.Lab.Tuning;

/// <summary>Fires shots and gathers their images. All that it learns of the bench comes through the gateway's client.</summary>
internal sealed class TuningLoop
{
    /// <summary>More failed shots in a row than this are no accident.</summary>
    private const int MaxFailuresInARow = 2;

    private readonly GatewayClient _client;
    private readonly Trials _trials;
    private readonly string _label;
    private ApparatusSettings _gatewayApparatus;

    public TuningLoop(GatewayClient client, Experiment experiment, ApparatusSettings file, Waveform start)
    {
        _client = client;
        _gatewayApparatus = file;
        Model = new ImageModel(experiment);
        _trials = new Trials(experiment, start);
        Evidence = new Evidence(file, Model);

        // The label lets a later run find this tuning's shots in the journal.
        string digest = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(experiment.Source + file.Toml)));
        _label = $"tune {digest[..12]} ";
    }

    /// <summary>Who holds the gateway's lease, as others will see it.</summary>
    public required string Owner { get; init; }

    public required TimeSpan MeasurementTimeout { get; init; }

    /// <summary>Hears the number of each shot that failed or gave no image, and why.</summary>
    public Action<int, string>? OnShotLost { get; init; }

    /// <summary>The longest that an image has waited for the next shot to be chosen.</summary>
    public TimeSpan LongestPause { get; private set; }

    public ImageModel Model { get; }

    public Evidence Evidence { get; }

    /// <summary>The shots that were asked of the gateway, whatever came of them.</summary>
    public int Attempts { get; private set; }

    /// <summary>Those that fired, or may have.</summary>
    public int ShotsFired { get; private set; }

    /// <summary>Why the gateway would play no more, if it would not.</summary>
    public string? Failure { get; private set; }

    /// <summary>Takes up the shots of the latest tuning of the same files from the gateway's journal.</summary>
    public async Task ResumeAsync(CancellationToken cancellation)
    {
        var shots = await _client.ListShotsAsync(_label, cancellation);
        foreach (var shot in shots.Skip(shots.FindLastIndex(shot => shot.Label == _label + 1)))
        {
            Attempts++;
            await TakeUpAsync(Attempts, shot.Id, TimeSpan.Zero, cancellation);
        }
    }

    /// <summary>Fires until there have been this many attempts, or the gateway keeps failing.</summary>
    /// <param name="shots">How many shots the whole tuning has.</param>
    /// <param name="onAttempt">Hears the number of each shot once it is over.</param>
    /// <param name="cancellation">Stops it with an <see cref="OperationCanceledException"/>. The evidence so far stays usable.</param>
    public Task RunAsync(int shots, Action<int>? onAttempt, CancellationToken cancellation) =>
        RunUntilAsync(shots, shots, onAttempt, cancellation);

    /// <summary>The same, but returns early after the shot <paramref name="stopAfter"/>.</summary>
    public async Task RunUntilAsync(int stopAfter, int shots, Action<int>? onAttempt, CancellationToken cancellation)
    {
        await using var lease = await _client.LeaseAsync(Owner, wait: false, cancellation);
        int failuresInARow = 0;
        while (Attempts < Math.Min(shots, stopAfter) && failuresInARow <= MaxFailuresInARow)
        {
            var waveform = ChooseNext(shots, cancellation);
            Attempts++;
            Failure = await FireAsync(lease, waveform, Attempts, cancellation);
            failuresInARow = Failure is null ? 0 : failuresInARow + 1;
            onAttempt?.Invoke(Attempts);
        }

        // A last shot that failed does not spoil a tuning that has images.
        if (Attempts >= shots && Evidence.Used.Count > 0)
        {
            Failure = null;
        }
    }

    private Waveform ChooseNext(int shots, CancellationToken cancellation)
    {
        long imageCame = Stopwatch.GetTimestamp();
        Evidence.Update();
        var belief = Evidence.Fit.Belief;
        var fitted = Evidence.Used.Count == 0 ? belief.File : belief.ToApparatus();
        var waveform = _trials.Choose(Attempts + 1, shots, fitted, _gatewayApparatus, cancellation);
        var pause = Stopwatch.GetElapsedTime(imageCame);
        LongestPause = pause > LongestPause ? pause : LongestPause;
        cancellation.ThrowIfCancellationRequested();
        return waveform;
    }

    /// <returns>Why the shot failed, or null.</returns>
    private async Task<string?> FireAsync(LeasedGateway lease, Waveform waveform, int number, CancellationToken cancellation)
    {
        try
        {
            var shot = await lease.PlayAsync(
                waveform, new PlayOptions { Ending = Ending.Release, HoldMs = 0 }, _label + number, null, cancellation);
            await TakeUpAsync(number, shot.Id, MeasurementTimeout, cancellation);
            return null;
        }
        catch (GatewayException error)
        {
            bool surelyUnfired = error.Reason == Reasons.LimitBroken || error.Shot?.Fired == Fired.No;
            ShotsFired += surelyUnfired ? 0 : 1;
            Lose(number, $"it failed: {error.Message.TrimEnd('.')}");
            return error.Message;
        }
    }

    private async Task TakeUpAsync(int number, long id, TimeSpan patience, CancellationToken cancellation)
    {
        var record = await _client.GetShotAsync(id, cancellation);
        var image = record.Measurement;
        bool waits = patience > TimeSpan.Zero;
        if (image is null && waits)
        {
            image = await _client.AwaitMeasurementAsync(id, patience, cancellation);
        }

        ShotsFired += record.Shot.Fired == Fired.No ? 0 : 1;
        _gatewayApparatus = ApparatusFile.Parse(record.ApparatusToml, "the gateway's apparatus");
        if (image is null || record.Shot.State != ShotState.Done)
        {
            string timedOut = Invariant($"the wait for its measurement timed out after {patience.TotalSeconds} s");
            Lose(number, waits ? timedOut : "it has no usable measurement");
            return;
        }

        var plan = ShotPlanner.Plan(_gatewayApparatus, record.Waveform.ToWaveform(), Trials.Release);
        Evidence.Add(number, plan, [.. image.MomentumHbarK], [.. image.Signal]);
    }

    private void Lose(int number, string reason)
    {
        Evidence.AddMissing(number, reason);
        OnShotLost?.Invoke(number, reason);
    }
}
