using Bridge.Apparatus;
using Bridge.Physics;

namespace Bridge.Lab.DryRuns;

/// <summary>The cloud, the apparatus as the gateway knows it, and as it really is where that differs.</summary>
internal sealed record DryRunSetup(Experiment Experiment, ApparatusSettings Apparatus, ApparatusSettings? Truth);
