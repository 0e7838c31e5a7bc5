using Bridge.Lab;
using Bridge.Reports.Layout;
using Bridge.Reports.Sections;

namespace Bridge.Reports.Pages;

/// <summary>The report of a simulation.</summary>
internal static class SimulationPage
{
    public static Report Of(SimulateResult result)
    {
        var experiment = result.Experiment;
        return new Report($"Simulation of {Path.GetFileName(experiment.Name)}", CloudVerdict.Of(result.Atoms, experiment))
            .Warnings(result.Warnings)
            .Ramps(("", result.Waveform))
            .Cloud(result.Atoms)
            .Convergence(result.Atoms)
            .Provenance(("Experiment", experiment.Name), ("Waveform", result.WaveformPath));
    }
}
