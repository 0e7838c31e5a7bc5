using Bridge.Lab.Common;
using Bridge.Optimizer;
using Bridge.Physics;
using Bridge.Physics.Bands;
using Bridge.Physics.Scaling;
using Bridge.Waveforms;

namespace Bridge.Lab.Optimizing;

/// <summary>Answers whether an optimised ramp is worth the trouble.</summary>
/// <param name="PlainDurationMs">How long a plain ramp must take to do as well. Null if none that a cloud outlives does.</param>
/// <param name="Remarks">The answer, in sentences.</param>
internal sealed record Worth(double? PlainDurationMs, IReadOnlyList<string> Remarks)
{
    /// <summary>Below this S the lattice counts as dark.</summary>
    private const double Dark = 0.01;

    /// <summary>A K/K0 within this of 1 leaves the cloud alone.</summary>
    private const double IdleTrap = 0.05;

    public static Worth Of(Experiment experiment, RampResult result, CancellationToken cancellation)
    {
        if (result.IsPlain)
        {
            return new Worth(experiment.DurationUs / 1000, ["No ramp was found that does better than the plain one, so that is the result."]);
        }

        var plainRamps = new PlainDuration(experiment, new BandTable(experiment.DepthEr));
        double? plainMs = plainRamps.UsFor(result.Figures.SpreadFor(experiment.Goal), cancellation) / 1000;
        string ownMs = Readable.Number(experiment.DurationUs / 1000);
        string plain = plainMs is { } ms
            ? $"A plain ramp would need about {Readable.Number(ms, 2)} ms to do as well as this one does in {ownMs} ms."
            : $"No plain ramp of up to {Readable.Number(PlainDuration.LongestUs / 1e6)} s would do as well as this one does in {ownMs} ms.";
        string?[] remarks = [plain + " That is an estimate of the scaling equations.", OnDarkness(result.Waveform)];
        return new Worth(plainMs, [.. remarks.OfType<string>()]);
    }

    private static string? OnDarkness(Waveform waveform)
    {
        int firstLit = Array.FindIndex(waveform.Lattice.ToArray(), lattice => lattice > Dark);
        double share = firstLit > 0 ? waveform.TimeUs[firstLit - 1] / waveform.DurationUs : 0;
        if (share <= 0.5)
        {
            return null;
        }

        bool isTrapIdle = waveform.Trap[..firstLit].ToArray().All(trap => Math.Abs(trap - 1) < IdleTrap);
        return $"The lattice stays dark for the first {Readable.Number(100 * share, 2)}% of the ramp, so a shorter ramp would do"
            + (isTrapIdle ? "." : ", unless K needs that time to set the cloud moving.")
            + $" Try ramp.duration_us = {Readable.Number(1.5 * (1 - share) * waveform.DurationUs, 2)}.";
    }
}
