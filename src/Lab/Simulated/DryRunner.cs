using Bridge.Apparatus;
using Bridge.DeviceGateway.Errors;
using Bridge.Lab.Clouds;
using Bridge.Physics;
using Bridge.Protos.V1;
using Bridge.Simulator.Cloud;
using Bridge.Simulator.Signals;
using Bridge.Waveforms;

using Waveform = Bridge.Waveforms.Waveform;

namespace Bridge.Lab.Simulated;

/// <summary>One dry run: the waveform asked for, the shot, the waveform that reached the atoms, and what they did by its end and in the hold.</summary>
internal sealed record DryRun(Waveform Asked, FiredShot Shot, Waveform Delivered, SimulationResult Atoms)
{
    public required PlayedHold Hold { get; init; }

    /// <summary>What went wrong on the bench, and any doubt about the figures.</summary>
    public IEnumerable<string> Warnings =>
        Shot.Incidents.DistinctBy(incident => incident.Kind).Select(Describe).Concat(new[] { Hold.Warning, Atoms.Warning }.OfType<string>());

    public static string Describe(Incident incident) => $"On the simulated bench: {incident.Text}.";
}

/// <summary>
/// Dry-runs any number of waveforms, paying for the start and the ground state once. Threads may share it: their shots take turns,
/// and their atoms are computed side by side.
/// </summary>
internal sealed class DryRunner : IAsyncDisposable
{
    private readonly Rig _rig;
    private readonly Atoms _atoms;
    private readonly Experiment _experiment;

    private DryRunner(Rig rig, Experiment experiment) => (_rig, _atoms, _experiment) = (rig, new Atoms(experiment), experiment);

    /// <summary>The apparatus as the gateway has it, with the simulated links.</summary>
    public ApparatusSettings Apparatus => _rig.Lab.Bench.Apparatus;

    public static async Task<DryRunner> StartAsync(
        Experiment experiment, ApparatusSettings apparatus, BenchOptions options, CancellationToken cancellation) =>
        new(await Rig.StartAsync(apparatus, options, cancellation), experiment);

    /// <param name="waveform">With both of its scales.</param>
    /// <param name="name">For messages.</param>
    /// <param name="options">What differs from the apparatus file.</param>
    /// <param name="progress">Of the atoms.</param>
    /// <param name="cancellation">Stops the run.</param>
    /// <exception cref="InputException">The waveform is refused. If by the gateway, the cause is its exception, with the verdict.</exception>
    public async Task<DryRun> RunAsync(
        Waveform waveform, string name, PlayOptions? options, IProgress<double>? progress, CancellationToken cancellation)
    {
        try
        {
            if (waveform.TimeUs.Length > RequestLimits.WaveformRows)
            {
                throw new InputException(
                    $"It has {waveform.TimeUs.Length} rows, and a gateway takes {RequestLimits.WaveformRows}. Save it with fewer.");
            }

            FiredShot shot = await _rig.FireAsync(waveform, options, cancellation);
            return await Task.Run(() =>
            {
                Waveform delivered = _atoms.Delivered(shot.Outputs, waveform.DurationUs);
                var hold = PlayedHold.Of(_experiment, shot.Journal.Shot.Options);
                Waveform withHold = hold.Us > 0 ? _atoms.Delivered(shot.Outputs, waveform.DurationUs + hold.Us) : delivered;
                return new DryRun(waveform, shot, delivered, _atoms.Play(withHold, waveform.DurationUs, progress, cancellation)) { Hold = hold };
            });
        }
        catch (GatewayException error) when (error.Reason is Reasons.LimitBroken or Reasons.InvalidRequest)
        {
            throw new InputException($"{name}: {Apparatus.Name} cannot play it. {error.Message}", error);
        }
        catch (InputException error)
        {
            throw new InputException($"{name}: {error.Message}", error);
        }
    }

    public ValueTask DisposeAsync() => _rig.DisposeAsync();
}
