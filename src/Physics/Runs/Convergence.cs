using Bridge.Physics.Propagation;
using static System.FormattableString;

namespace Bridge.Physics.Runs;

/// <summary>How far each figure moved when the grid, the box and the time step were each refined in turn.</summary>
/// <param name="Resolution">The sizes that were refined.</param>
/// <param name="Steps">The time steps of the reported run. Where the full equation was refined, that is the one with the halved step.</param>
/// <param name="Figures">Its figures.</param>
/// <param name="ByGrid">The changes with at least a fifth more points in each direction.</param>
/// <param name="ByBox">The changes in a box at least a fifth larger.</param>
/// <param name="ByTimeStep">The changes with half the time step.</param>
internal sealed record Convergence(Resolution Resolution, int Steps, Figures Figures, Figures ByGrid, Figures ByBox, Figures ByTimeStep)
{
    private const double RelativeTolerance = 5e-3;
    private const double LeastTolerance = 1e-6;

    /// <summary>Changes above this many tolerances are worth a warning.</summary>
    private const double Doubtful = 4;

    /// <summary>Where runs are costly, each change may take a quarter of the 2e-5 that is promised.</summary>
    private const double LeastCostlyTolerance = 5e-6;

    private const double SloshToleranceUm = 2e-3;

    /// <summary>
    /// The most that the points per site and the axial step can change. Null where the full equation itself was refined.
    /// Otherwise it ran once, and the other changes are those of the lowest band.
    /// </summary>
    public Figures? BySite { get; init; }

    /// <summary>Whether a run takes so long that the figures are held only to the 2%, or 2e-5, that is promised.</summary>
    public bool IsCostly { get; init; }

    /// <summary>The bound overstates the error, so it may take twice the tolerance.</summary>
    public double SiteExcess => BySite is null ? 0 : Excess(BySite, Ceiling) / 2;

    /// <summary>The largest change over its tolerance. Up to 1 is converged.</summary>
    public double GridExcess => Excess(ByGrid, Ceiling);

    public double BoxExcess => Excess(ByBox, Ceiling);

    /// <summary>
    /// Where the full equation was refined, the reported run is the finer of the two,
    /// and at least four times closer to the limit than they are to each other.
    /// </summary>
    public double TimeStepExcess => Excess(ByTimeStep, 4 * Ceiling);

    public bool IsConverged => Math.Max(Math.Max(GridExcess, BoxExcess), TimeStepExcess) <= 1;

    public string? Warning => new[] { ByGrid, ByBox, ByTimeStep }.All(change => Excess(change, double.PositiveInfinity) <= Doubtful)
        ? null
        : "The figures have not converged, which happens when the cloud turns unstable or flies apart. Refining grid,"
            + " box and time step still moves "
            + Invariant(
                $"phase_spread by {Largest(change => change.PhaseSpread):G2}, cos_variance by {Largest(change => change.CosVariance):G2}")
            + (Figures.HeldPhaseSpread is null ? "" : Invariant($", held_phase_spread by {Largest(change => change.HeldPhaseSpread ?? 0):G2}"))
            + Invariant($" and excited_fraction by {Largest(change => change.ExcitedFraction):G2}.");

    /// <summary>The absolute tolerance of large figures. Runs with many rows cost far more, and stop sooner.</summary>
    private double Ceiling => IsCostly ? 1 : Resolution.Across.Rows > 1 ? 2e-3 : 5e-5;

    private double Least => IsCostly ? LeastCostlyTolerance : LeastTolerance;

    private double Largest(Func<Figures, double> figure) => Math.Max(Math.Max(figure(ByGrid), figure(ByBox)), figure(ByTimeStep));

    private double Excess(Figures change, double ceiling)
    {
        double Of(double moved, double value) => moved / Math.Clamp(RelativeTolerance * value, Least, ceiling);

        // The rms is judged by its square, which is what the spread measures.
        double varianceChange = 2 * change.PhaseRmsRad * Figures.PhaseRmsRad;
        double varianceTolerance = Math.Max(4 * RelativeTolerance * Math.Pow(Figures.PhaseRmsRad, 2), Least);
        double[] excesses =
        [
            Of(change.PhaseSpread, Figures.PhaseSpread),
            Of(change.CosVariance, Math.Max(Figures.CosVariance, Figures.PhaseSpread)),
            Of(change.ExcitedFraction, Figures.ExcitedFraction),
            Of(change.SiteSpread ?? 0, Figures.SiteSpread ?? 0),
            Of(change.HeldPhaseSpread ?? 0, Figures.HeldPhaseSpread ?? 0),
            Of(change.HeldSiteSpread ?? 0, Figures.HeldSiteSpread ?? 0),
            (change.SloshUm ?? 0) / Math.Max(RelativeTolerance * (Figures.SloshUm ?? 0), SloshToleranceUm),
            varianceChange / varianceTolerance,
        ];
        return excesses.Any(double.IsNaN) ? double.PositiveInfinity : excesses.Max();
    }
}
