using Bridge.Physics.Bands;
using Bridge.Physics.Model;

namespace Bridge.Physics.Runs;

/// <summary>The tables of one cloud's lattice, each made when it is first needed. Threads may share it.</summary>
internal sealed class LatticeTables
{
    private readonly Lazy<BandTable> _bands;
    private readonly Lazy<BandInteraction> _interaction;

    public LatticeTables(ScaledModel model, double maxDepthEr)
    {
        _bands = new Lazy<BandTable>(() => new BandTable(maxDepthEr));
        _interaction = new Lazy<BandInteraction>(() => BandInteraction.FittedTo(Bands, model.PeakInteraction / model.Recoil));
    }

    public BandTable Bands => _bands.Value;

    /// <summary>Fitted to the cloud's densities.</summary>
    public BandInteraction Interaction => _interaction.Value;
}
