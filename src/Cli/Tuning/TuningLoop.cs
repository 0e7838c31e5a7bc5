using System.Security.Cryptography;
using System.Text;
using Bridge.Cli.Commands;
using Bridge.Cli.Shell;
using Bridge.DeviceGateway.Client;
using Bridge.DeviceGateway.Configuration;
using Bridge.DeviceGateway.Setpoints;
using Bridge.DeviceGateway.Shots;
using Bridge.Physics;
using Bridge.Protos.V1;
using static System.FormattableString;
using Waveform = Bridge.Waveforms.Waveform;

namespace Bridge.Cli.Tuning;

/// <summary>Fires shots and gathers their images. All that it learns of the bench comes through the gateway's client.</summary>
internal sealed class TuningLoop
{
    /// <summary>More failed shots in a row than this are no accident.</summary>
    private const int MaxFailuresInARow = 2;

    private readonly GatewayClient _client;
    private readonly Terminal _terminal;
    private readonly Trials _trials;
    private readonly string _label;
    private Apparatus _gatewayApparatus;

    public TuningLoop(GatewayClient client, Experiment experiment, Apparatus file, Waveform start, Terminal terminal)
    {
        (_client, _terminal, _gatewayApparatus) = (client, terminal, file);
        (Model, _trials) = (new ImageModel(experiment), new Trials(experiment, start));
        Evidence = new Evidence(file, Model);
        _label = $"tune {Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(experiment.Source + file.Toml)))[..12]} ";
    }

    public required TimeSpan MeasurementTimeout { get; init; }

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
    public async Task ResumeAsync()
    {
        var shots = await _client.ListShotsAsync(_label, _terminal.Cancellation);
        foreach (var shot in shots.Skip(shots.FindLastIndex(shot => shot.Label == _label + 1)))
        {
            await TakeUpAsync(++Attempts, shot.Id, TimeSpan.Zero);
        }

        _terminal.Say($"The journal holds {Attempts} shots of this tuning.");
    }

    /// <summary>Fires until there have been this many attempts, the gateway keeps failing, or the user stops it.</summary>
    /// <param name="shots">How many shots the whole tuning has.</param>
    /// <param name="stopAfter">The shot after which to return early.</param>
    public async Task RunAsync(int shots, int stopAfter = int.MaxValue)
    {
        using var progress = _terminal.Progress("Tuning");
        try
        {
            await using var lease = await _client.LeaseAsync(GatewayFlags.Owner("tune"), wait: false, _terminal.Cancellation);
            for (int failures = 0; Attempts < Math.Min(shots, stopAfter) && failures <= MaxFailuresInARow;)
            {
                long imageCame = _terminal.Clock.GetTimestamp();
                Evidence.Update();
                var fitted = Evidence.Used.Count == 0 ? Evidence.Fit.Belief.File : Evidence.Fit.Belief.ToApparatus();
                var waveform = _trials.Choose(Attempts + 1, shots, fitted, _gatewayApparatus, _terminal.Cancellation);
                LongestPause = TimeSpan.FromTicks(Math.Max(LongestPause.Ticks, _terminal.Clock.GetElapsedTime(imageCame).Ticks));
                _terminal.Cancellation.ThrowIfCancellationRequested();
                Failure = await FireAsync(lease, waveform, ++Attempts);
                failures = Failure is null ? 0 : failures + 1;
                progress.Report((double)Attempts / shots, $"shot {Attempts} of {shots}");
            }

            Failure = Attempts < shots || Evidence.Used.Count == 0 ? Failure : null;
        }
        catch (OperationCanceledException) when (_terminal.Cancellation.IsCancellationRequested)
        {
            _terminal.Say("Stopped. The shots so far are in the journal; --resume goes on.");
        }
    }

    private async Task<string?> FireAsync(LeasedGateway lease, Waveform waveform, int number)
    {
        try
        {
            var shot = await lease.PlayAsync(
                waveform, new PlayOptions { Ending = Ending.Release, HoldMs = 0 }, _label + number, null, _terminal.Cancellation);
            await TakeUpAsync(number, shot.Id, MeasurementTimeout);
            return null;
        }
        catch (GatewayException error)
        {
            ShotsFired += error.Reason == Reasons.LimitBroken || error.Shot?.Fired == Fired.No ? 0 : 1;
            Lose(number, $"it failed: {error.Message.TrimEnd('.')}");
            return error.Message;
        }
    }

    private async Task TakeUpAsync(int number, long id, TimeSpan patience)
    {
        var record = await _client.GetShotAsync(id, _terminal.Cancellation);
        var image = record.Measurement
            ?? (patience > TimeSpan.Zero ? await _client.AwaitMeasurementAsync(id, patience, _terminal.Cancellation) : null);
        ShotsFired += record.Shot.Fired == Fired.No ? 0 : 1;
        _gatewayApparatus = ApparatusFile.Parse(record.ApparatusToml, "the gateway's apparatus");
        if (image is null || record.Shot.State != ShotState.Done)
        {
            Lose(number, patience > TimeSpan.Zero ? Invariant($"the wait for its measurement timed out after")
                + Invariant($" {patience.TotalSeconds} s") : "it has no usable measurement");
            return;
        }

        Evidence.Add(number, ShotPlanner.Plan(_gatewayApparatus, record.Waveform.ToWaveform(), Trials.Release), [.. image.MomentumHbarK],
            [.. image.Signal]);
    }

    private void Lose(int number, string reason)
    {
        Evidence.AddMissing(number, reason);
        _terminal.Warn($"Shot {number} is left out: {reason}.");
    }
}
