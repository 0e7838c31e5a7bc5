using Bridge.Lab.Common;
using Bridge.Optimizer.Ramps;
using Bridge.Physics;
using Bridge.Physics.Model;
using Bridge.Waveforms;

namespace Bridge.Lab.Clouds;

/// <summary>The phase spread of the three-dimensional cloud where the file leaves it out, and what the user must hear of it.</summary>
internal sealed record RadialEstimate(double? PhaseSpread, string? Warning)
{
    public const string JsonKey = "real_cloud_phase_spread";

    public static RadialEstimate Of(Experiment experiment, Waveform waveform, Figures figures, CancellationToken cancellation)
    {
        if (experiment.Model.Radial == RadialMotion.Fixed && experiment.Goal.Objective != ObjectiveKind.FlatSites)
        {
            return new RadialEstimate(
                null, "With a fixed radial trap, K cannot flatten the whole cloud: the phase also curves across the beam."
                + " It can make the sites agree. For that, set optimize.objective to \"flat-sites\".");
        }

        try
        {
            double? spread = RealCloud.EstimateSpread(experiment, waveform, cancellation);
            return new RadialEstimate(spread, spread > Math.Max(2 * figures.PhaseSpread, 1e-4)
                ? $"In a radial trap that follows K, the real cloud would have a phase spread of about {Readable.Number(spread.Value, 2)},"
                    + $" not {Readable.Number(figures.PhaseSpread, 2)}. Set model.radial to \"follows-trap\" or \"fixed\","
                    + " and optimise again."
                : null);
        }
        catch (InputException refusal)
        {
            return new RadialEstimate(null, $"The effect of radial motion could not be estimated. {refusal.Message}");
        }
    }
}
