using Bridge.Apparatus.Actuators;
using Bridge.Protos.V1;
using Bridge.Waveforms;
using Table = Bridge.Apparatus.Instruments.Table;
using Waveform = Bridge.Waveforms.Waveform;

namespace Bridge.Apparatus.Planning;

/// <summary>What would be sent for a waveform, and whether it may be.</summary>
/// <param name="Apparatus">The bench, with this shot's hold and ending.</param>
/// <param name="Waveform">What was asked for.</param>
/// <param name="Uncompensated">Whether lag, eddy currents and delays were left uncorrected.</param>
internal sealed record ShotPlan(Apparatus Apparatus, Waveform Waveform, bool Uncompensated)
{
    public Verdict Verdict { get; init; } = new();

    public bool Playable => Verdict.Playable;

    public IReadOnlyList<Margin> Margins => Verdict.Margins;

    public IReadOnlyList<Violation> Violations => Verdict.Violations;

    /// <summary>Null only in a refused plan that is too long or too wild to work out.</summary>
    public Table? Coil { get; init; }

    /// <inheritdoc cref="Coil"/>
    public Table? Lattice { get; init; }

    /// <summary>The command in each of the coil's samples, after rounding, to the end of the shot.</summary>
    public double[] CommandAmps { get; init; } = [];

    /// <summary>The voltage across the coil in each of its samples, where it is largest.</summary>
    public double[] CoilVolts { get; init; } = [];

    /// <summary>The command in each of the lattice's samples up to T, before rounding.</summary>
    public double[] CommandDepthEr { get; init; } = [];

    /// <summary>The first violation in words, and how many follow.</summary>
    public static string Explain(Verdict verdict)
    {
        string[] others = [.. verdict.Violations.Skip(1).Select(violation => violation.Limit).Distinct()];
        string more = others.Length == 0 ? "" : $" ({verdict.Violations.Count - 1} more, of {string.Join(", ", others)}.)";
        return verdict.Violations[0].Message + more;
    }

    /// <param name="name">The waveform's file.</param>
    public ShotPlan ThrowIfRefused(string name) =>
        Playable ? this : throw new InputException($"{name}: {Apparatus.Name} cannot play it. {Explain(Verdict)}");

    /// <summary>What the atoms get up to T, if the apparatus is as its file says and the supply is never short of voltage.</summary>
    public Waveform Played() => PlayedWaveform.Of(this);
}
