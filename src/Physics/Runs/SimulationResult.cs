using System.Numerics;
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

    /// <summary>The figures at the waveform's last row, and through the hold.</summary>
    public Figures Figures => _run.Figures;

    /// <summary>The cloud before the ramp.</summary>
    public CloudProfile Before => Film.Frames[0];

    /// <summary>The cloud after it.</summary>
    public CloudProfile After => _run.Held[0];

    /// <summary>Null if the figures have converged. Otherwise a sentence that says how far they may be off.</summary>
    public string? Warning => Convergence?.Warning;

    /// <summary>Null for a single run.</summary>
    internal Convergence? Convergence { get; }

    /// <summary>Of the cloud before the ramp, in the paper's units.</summary>
    internal double ChemicalPotential => _run.ChemicalPotential;

    /// <summary>Density and phase along the lattice, from the start to the end.</summary>
    internal CloudFilm Film => _run.Film;

    /// <summary>The film's frames from the ramp's end on.</summary>
    internal IReadOnlyList<CloudProfile> Held => _run.Held;

    /// <inheritdoc cref="CloudRun.Phases"/>
    internal IReadOnlyList<Complex[]> Phases => _run.Phases;

    /// <summary>Whether the figures are the lowest band's estimates, and not the full equation's.</summary>
    internal bool IsOnLowestBand => _run.IsOnLowestBand;

    /// <inheritdoc cref="Geometries.CrossSection.Name"/>
    internal string GeometryName => _run.GeometryName;

    /// <summary>Density and phase in cuts through the cloud at the ramp's end. There are none when the radial motion is frozen.</summary>
    internal IEnumerable<CloudSection> Sections() => _run.Geometry.Cuts.Select(cut => Film.Section(_run.State, cut));

    /// <summary>The final momentum along the lattice, as time of flight shows it.</summary>
    internal MomentumDistribution Momentum() => MomentumDistribution.Of(_run.Geometry, _run.State, _run.Model.Wavenumber);
}
