using Bridge.Apparatus;
using Bridge.Apparatus.Coil;
using Bridge.Lab.Calibration;
using Bridge.Lab.Common;
using Bridge.Lab.DryRuns;
using Bridge.Lab.Replays;
using Bridge.Lab.Shots;
using Bridge.Lab.Starter;
using Bridge.Lab.Tuning;
using Bridge.Physics;
using Bridge.Waveforms;

namespace Bridge.Lab;

/// <summary>
/// What the command <c>becbridge</c> does, as one call each. Nothing is printed: progress goes to the caller, and results are data.
/// For what runs until it is stopped, see <see cref="LabServer"/>; for past shots, <see cref="PastShots"/>.
/// </summary>
/// <remarks>
/// Input that is refused throws <see cref="InputException"/>. A gateway or an instrument that fails throws
/// <see cref="DeviceGateway.DeviceException"/>. Their messages name an option by its property, in backticks.
/// </remarks>
public static class Workflows
{
    /// <summary>Plays a ramp on the ideal equation, with no apparatus in between.</summary>
    public static SimulateResult Simulate(
        Experiment experiment, SimulateOptions? options = null, IProgress<Update>? progress = null, CancellationToken cancellation = default) =>
        SimulateResult.Run(experiment, options ?? new SimulateOptions(), new Caller(progress, cancellation));

    /// <summary>Computes K(t) and S(t). After a cancellation it returns the best ramp so far.</summary>
    public static OptimizeResult Optimize(
        Experiment experiment, OptimizeOptions? options = null, IProgress<Update>? progress = null, CancellationToken cancellation = default) =>
        OptimizeResult.Run(experiment, options ?? new OptimizeOptions(), new Caller(progress, cancellation));

    /// <summary>Plays a waveform through the real gateway, drivers and links into the simulator. It opens none of the file's links.</summary>
    public static Task<DryRunResult> DryRunAsync(
        WaveformSource waveform,
        Experiment experiment,
        ApparatusSettings apparatus,
        DryRunOptions? options = null,
        IProgress<Update>? progress = null,
        CancellationToken cancellation = default) =>
        DryRunResult.RunAsync(
            waveform,
            new DryRunSetup(experiment, apparatus, options?.Truth),
            options?.NoCompensation ?? false,
            new Caller(progress, cancellation));

    /// <summary>Dry-runs waveform files, folders of them or journals, and checks each.</summary>
    public static Task<ReplayResult> ReplayAsync(
        IEnumerable<string> paths,
        Experiment experiment,
        ApparatusSettings apparatus,
        ReplayOptions options,
        IProgress<Update>? progress = null,
        CancellationToken cancellation = default) =>
        Replay.RunAsync(paths, experiment, apparatus, options, new Caller(progress, cancellation));

    /// <summary>Runs the whole chain on built-in parts.</summary>
    public static Task<DemoResult> DemoAsync(IProgress<Update>? progress = null, CancellationToken cancellation = default) =>
        DemoResult.RunAsync(new Caller(progress, cancellation));

    /// <summary>Fits the coil's gain, lag and eddy current to the trace of one step.</summary>
    public static CalibrationResult CalibrateCoil(
        string tracePath,
        ApparatusSettings apparatus,
        CoilTraceOptions? options = null,
        IProgress<Update>? progress = null,
        CancellationToken cancellation = default) =>
        Calibrate(tracePath, apparatus, () => CoilCalibration.Run(tracePath, CoilOf(apparatus), options ?? new()), progress, cancellation);

    /// <summary>Fits the lattice's depth to a table of power against drive.</summary>
    public static CalibrationResult CalibrateAom(
        string tablePath,
        ApparatusSettings apparatus,
        AomTableOptions? options = null,
        IProgress<Update>? progress = null,
        CancellationToken cancellation = default) =>
        Calibrate(tablePath, apparatus, () => AomCalibration.Run(tablePath, apparatus.Lattice, options ?? new()), progress, cancellation);

    /// <summary>Fits the trap's frequency to pairs of current and frequency.</summary>
    public static CalibrationResult CalibrateTrap(
        string tablePath,
        ApparatusSettings apparatus,
        TableOptions? options = null,
        IProgress<Update>? progress = null,
        CancellationToken cancellation = default) =>
        Calibrate(tablePath, apparatus, () => TrapCalibration.Run(tablePath, CoilOf(apparatus), options), progress, cancellation);

    /// <summary>Fits the apparatus to images of shots, and optimises for it. After a cancellation it concludes from the shots so far.</summary>
    public static Task<TuneResult> TuneAsync(
        Experiment experiment,
        ApparatusSettings apparatus,
        TuneOptions options,
        IProgress<Update>? progress = null,
        CancellationToken cancellation = default) =>
        new Tune(experiment.WithGuessRead(), apparatus, options, new Caller(progress, cancellation)).RunAsync();

    /// <summary>Writes a compensated, checked shot for a lab's own sequencer.</summary>
    public static ExportResult Export(
        WaveformSource waveform,
        ApparatusSettings apparatus,
        ExportOptions options,
        IProgress<Update>? progress = null,
        CancellationToken cancellation = default) =>
        ExportResult.Run(waveform, apparatus, options, new Caller(progress, cancellation));

    /// <summary>Has a running gateway check, upload, arm and follow one shot. A cancellation aborts the shot.</summary>
    public static Task<PushResult> PushAsync(
        WaveformSource waveform,
        GatewayAddress gateway,
        PushOptions? options = null,
        IProgress<Update>? progress = null,
        CancellationToken cancellation = default) =>
        PushResult.RunAsync(waveform, gateway, options ?? new PushOptions(), new Caller(progress, cancellation));

    /// <summary>Stops a gateway's shot, whoever owns it, and makes the outputs safe. It fails unless that was confirmed.</summary>
    public static Task<WorkflowResult> AbortAsync(GatewayAddress gateway, CancellationToken cancellation = default) =>
        Abort.RunAsync(gateway, cancellation);

    /// <summary>Writes a commented experiment and apparatus file to start from. It overwrites nothing.</summary>
    public static WorkflowResult WriteStarterFiles(string folder) => FirstFiles.WriteTemplates(folder);

    /// <summary>Makes the TLS certificate and the token that a gateway needs off loopback.</summary>
    /// <param name="folder">Where to write them.</param>
    /// <param name="hosts">The names or addresses by which clients reach the gateway. None means this machine's name.</param>
    public static WorkflowResult MakeCredentials(string folder, IReadOnlyList<string> hosts) => FirstFiles.MakeCredentials(folder, hosts);

    private static CoilActuator CoilOf(ApparatusSettings apparatus) =>
        apparatus.Trap as CoilActuator ?? throw new InputException($"{apparatus.Name} has no coil to calibrate.");

    // A fit takes seconds at most, so it is not stopped half-way.
    private static CalibrationResult Calibrate(
        string path, ApparatusSettings apparatus, Func<Findings> fit, IProgress<Update>? progress, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        using var stage = new Caller(progress, cancellation).Begin("Fitting");
        var findings = fit();
        cancellation.ThrowIfCancellationRequested();
        return new CalibrationResult(findings, path, apparatus);
    }
}
