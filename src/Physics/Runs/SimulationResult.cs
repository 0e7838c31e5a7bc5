using Bridge.Physics.Measures;
using Bridge.Physics.Runs;

namespace Bridge.Physics;

/// <summary>What the atoms did.</summary>
public sealed class SimulationResult
{
    private readonly CloudRun _run;

    internal SimulationResult(CloudRun run, Convergence? convergence)
    {
        _run = run;
        Convergence = convergence;
    }

    /// <summary>The figures at the waveform's last row.</summary>
    public Figures Figures => _run.Figures;

    /// <summary>The cloud before the ramp.</summary>
    public CloudProfile Before => Film.Frames[0];

    /// <summary>The cloud after it.</summary>
    public CloudProfile After => Film.Frames[^1];

    /// <summary>Null if the figures have converged. Otherwise a sentence that says how far they may be off.</summary>
    public string? Warning => Convergence?.Warning;

    /// <summary>Null for a single run.</summary>
    internal Convergence? Convergence { get; }

    /// <summary>Of the cloud before the ramp, in the paper's units.</summary>
    internal double ChemicalPotential => _run.ChemicalPotential;

    /// <summary>Density and phase along the lattice, from the start to the end.</summary>
    internal CloudFilm Film => _run.Film;

    /// <summary>The final density and phase in a cut through the cloud. Null when the radial motion is frozen.</summary>
    internal CloudSection? Section() => Film.Section(_run.State);

    /// <summary>The final momentum along the lattice, as time of flight shows it.</summary>
    internal MomentumDistribution Momentum() => MomentumDistribution.Of(_run.Geometry, _run.State, _run.Model.Wavenumber);
}
