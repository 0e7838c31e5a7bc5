using Bridge.Physics.Bands;
using Bridge.Physics.Model;
using static System.FormattableString;

namespace Bridge.Physics.Experiments;

/// <summary>Finds the places where the equation is a doubtful picture of the cloud.</summary>
internal static class ModelChecks
{
    public static IReadOnlyList<string> Warnings(Experiment experiment) =>
        experiment.Lab is { } cloud ? [.. AboutCloud(experiment, cloud), .. AboutLine(experiment, cloud)] : [];

    private static IEnumerable<string> AboutCloud(Experiment experiment, LabCloud cloud)
    {
        if (experiment.DefaultedSpecies is { IsTuned: true } species)
        {
            yield return Invariant(
                $"The scattering length of {species.Name} depends on the magnetic field, and {species.ScatteringLengthA0} a0 was assumed.")
                + " Set condensate.scattering_length_a0.";
        }

        double gain = new BlochBands(cloud.DepthEr).InteractionGain;
        if (cloud.Atoms * gain > cloud.CollapseAtoms)
        {
            yield return Invariant($"The lattice makes the attraction {gain:F2} times stronger,")
                + Invariant($" so the loaded cloud may collapse above {cloud.CollapseAtoms / gain:F0} atoms.");
        }

        double atomsPerSite = cloud.Atoms * experiment.Model.SiteSpacing / (2 * Math.Max(experiment.Model.Radius, 1));
        if (atomsPerSite < 10)
        {
            yield return Invariant($"A site holds only about {atomsPerSite:G2} atoms. Below 10,")
                + " the number fluctuations that a mean field leaves out will spread the phase.";
        }
    }

    private static IEnumerable<string> AboutLine(Experiment experiment, LabCloud cloud)
    {
        if (experiment.Model.HasRadialMotion)
        {
            yield break;
        }

        const string Remedy = " Set model.radial to compute the radial motion.";
        if (experiment.Model.Gravity > 0 || double.IsFinite(experiment.Model.Waist))
        {
            yield return "The radial motion is frozen, so model.gravity and lattice.waist_um have no effect." + Remedy;
        }

        if (experiment.Coupling == Coupling.ThomasFermi ? cloud.RadialQuanta < 3 : cloud.RadialQuanta > 0.5)
        {
            yield return Invariant($"The chemical potential is {cloud.RadialQuanta:F2} radial quanta.")
                + " The Thomas-Fermi coupling needs over 3, and the quasi-1D one under 0.5."
                + Remedy;
        }

        // A step in the interaction sets the cloud breathing at twice the radial frequency.
        double breathingRad = 2 * Math.Tau * cloud.RadialHz * experiment.DurationUs * 1e-6;
        if (cloud.RadialQuanta > 0.5 && breathingRad > 0.5)
        {
            yield return Invariant(
                $"The radial motion is frozen, but the cloud's breathing advances by {breathingRad:F1} rad during the ramp.") + Remedy;
        }
    }
}
