using Bridge.Simulator.Signals;

namespace Bridge.Simulator.Response;

/// <summary>Something that follows an instrument's output.</summary>
internal interface IResponse
{
    /// <summary>What the atoms feel: the field in amperes, or the depth in recoil energies.</summary>
    double Value { get; }

    /// <summary>Takes a new level of the output, and gives the limit that this breaks, if any.</summary>
    (IncidentKind Kind, string Text)? Drive(double level);

    void Advance(double timeUs);

    IResponse Copy();
}
