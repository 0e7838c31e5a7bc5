using Bridge.Lab.Clouds;
using Bridge.Lab.Common;
using Bridge.Physics;
using Bridge.Simulator;
using Bridge.Simulator.Cloud;
using Bridge.Simulator.Response;
using Bridge.Waveforms;

namespace Bridge.Lab.Simulated;

/// <summary>Tells whoever runs a simulated bench what its atoms did in each shot, and what went wrong on it.</summary>
internal sealed class ShotNarrator(Experiment experiment, SimulatedBench bench, Caller caller)
{
    private static readonly TimeSpan IncidentPoll = TimeSpan.FromMilliseconds(250);

    private readonly Atoms _atoms = new(experiment);

    public async Task TellAsync(long number, ShotRecord shot, double rampUs, PlayedHold hold, CancellationToken cancellation)
    {
        if (shot.Coil.StartUs is null || shot.Lattice.StartUs is null)
        {
            caller.Warn($"Shot {number}: the trigger did not start the {(shot.Coil.StartUs is null ? "coil" : "lattice")}.");
        }

        try
        {
            SimulationResult result;
            using (Stage progress = caller.Begin($"Shot {number}: computing the atoms"))
            {
                result = await Task.Run(() => _atoms.Play(_atoms.Delivered(shot, rampUs + hold.Us), rampUs, progress, cancellation));
            }

            string doubts = string.Join(' ', new[] { hold.Warning, result.Warning }.OfType<string>());
            caller.Tell($"Shot {number}: {FigureOutput.Line(result.Figures)}{(doubts.Length > 0 ? $". {doubts}" : "")}");
        }
        catch (InputException error)
        {
            caller.Tell($"Shot {number}: no figures. {error.Message}");
        }
    }

    /// <summary>Warns of each incident, between shots too, until it is cancelled.</summary>
    public async Task WatchIncidentsAsync(CancellationToken cancellation)
    {
        while (!cancellation.IsCancellationRequested)
        {
            await Task.Delay(IncidentPoll, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            foreach (string text in bench.TakeIncidents().Select(DryRun.Describe).Distinct())
            {
                caller.Warn(text);
            }
        }
    }
}
