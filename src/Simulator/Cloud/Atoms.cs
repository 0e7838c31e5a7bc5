using Bridge.Physics;
using Bridge.Simulator.Response;
using Bridge.Waveforms;

namespace Bridge.Simulator.Cloud;

/// <summary>The condensate on the bench. Threads may share it, and it keeps its ground states from shot to shot.</summary>
internal sealed class Atoms(Experiment experiment)
{
    private const double TrapStep = 1e-3;
    private const double WeakestTrap = 1e-3;

    private readonly Simulation _simulation = new(experiment);

    /// <summary>The trap and lattice that a shot delivered to the atoms, up to some time after its trigger.</summary>
    public Waveform Delivered(ShotRecord shot, double untilUs) => shot.ToWaveform(untilUs, experiment.TrapHz, experiment.DepthEr);

    /// <summary>Plays what was delivered, from the ground state of the trap that was held before it.</summary>
    /// <param name="delivered">The ramp, and as much of the hold as is to be measured.</param>
    /// <param name="rampUs">When the ramp ends.</param>
    /// <param name="progress">Hears of the share that is done.</param>
    /// <param name="cancellation">Stops the run.</param>
    /// <exception cref="InputException">There was no trap, or the problem is too large.</exception>
    public SimulationResult Play(Waveform delivered, double rampUs, IProgress<double>? progress, CancellationToken cancellation)
    {
        var (waveform, initialTrap) = FromSharedStart(delivered);
        var options = new SimulationOptions
        {
            InitialTrap = initialTrap,
            RampUs = rampUs,
            HoldUs = delivered.DurationUs - rampUs,
            Progress = progress,
        };
        return _simulation.Run(waveform, options, cancellation);
    }

    /// <summary>The same in one run, without the check of convergence: enough for a picture whose noise is far larger.</summary>
    public SimulationResult PlayOnce(Waveform delivered, CancellationToken cancellation)
    {
        var (waveform, initialTrap) = FromSharedStart(delivered);
        return _simulation.RunOnce(waveform, new SimulationOptions { InitialTrap = initialTrap, HoldUs = 0 }, cancellation);
    }

    private static (Waveform Waveform, double InitialTrap) FromSharedStart(Waveform delivered)
    {
        double held = delivered.Trap[0];
        if (held < WeakestTrap)
        {
            throw new InputException(
                "The coil was off before the trigger, or all but off, which holds no cloud. Start the waveform at a positive K.");
        }

        // Shots that rest a DAC code apart share one ground state. The whole of K is scaled along, by under 0.05%: unlike a jump
        // of that size, such a gain leaves the phase alone.
        double shared = Math.Exp(TrapStep * Math.Round(Math.Log(held) / TrapStep));
        double[] trap = Array.ConvertAll(delivered.Trap.ToArray(), strength => strength * shared / held);
        return (new Waveform(delivered.TimeUs, trap, delivered.Lattice), shared);
    }
}
