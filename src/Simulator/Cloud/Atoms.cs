using Bridge.Physics;
using Bridge.Waveforms;

namespace Bridge.Simulator.Cloud;

/// <summary>The condensate on the bench. Threads may share it, and it keeps its ground states from shot to shot.</summary>
internal sealed class Atoms(Experiment experiment)
{
    private const double TrapStep = 1e-3;
    private const double WeakestTrap = 1e-3;

    private readonly Simulation _simulation = new(experiment);

    /// <summary>What the atoms felt in a shot, up to some time after its trigger.</summary>
    public Waveform Felt(ShotRecord shot, double untilUs) => shot.ToWaveform(untilUs, experiment.TrapHz, experiment.DepthEr);

    /// <summary>Plays what they felt, from the ground state of the trap that was held before it.</summary>
    /// <exception cref="InputException">There was no trap, or the problem is too large.</exception>
    public SimulationResult Play(Waveform felt, IProgress<double>? progress, CancellationToken cancellation)
    {
        (Waveform waveform, double initialTrap) = FromSharedStart(felt);
        return _simulation.Run(waveform, new SimulationOptions { InitialTrap = initialTrap, Progress = progress }, cancellation);
    }

    /// <summary>The same in one run, without the check of convergence: enough for a picture whose noise is far larger.</summary>
    public SimulationResult PlayOnce(Waveform felt, CancellationToken cancellation)
    {
        (Waveform waveform, double initialTrap) = FromSharedStart(felt);
        return _simulation.RunOnce(waveform, initialTrap, cancellation);
    }

    private static (Waveform Waveform, double InitialTrap) FromSharedStart(Waveform felt)
    {
        double held = felt.Trap[0];
        if (held < WeakestTrap)
        {
            throw new InputException(
                "The coil was off before the trigger, or all but off, which holds no cloud. Start the waveform at a positive K.");
        }

        // Shots that rest a DAC code apart share one ground state. The whole of K is scaled along, by under 0.05%: unlike a jump
        // of that size, such a gain leaves the phase alone.
        double shared = Math.Exp(TrapStep * Math.Round(Math.Log(held) / TrapStep));
        double[] trap = Array.ConvertAll(felt.Trap.ToArray(), strength => strength * shared / held);
        return (new Waveform(felt.TimeUs, trap, felt.Lattice), shared);
    }
}
