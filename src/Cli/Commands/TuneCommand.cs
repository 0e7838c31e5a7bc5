using System.CommandLine;
using Bridge.Apparatus;
using Bridge.Apparatus.Planning;
using Bridge.Cli.Shell;
using Bridge.DeviceGateway.Client;
using Bridge.Lab.Clouds;
using Bridge.Lab.Optimizing;
using Bridge.Lab.Simulated;
using Bridge.Lab.Tuning;
using Bridge.Optimizer.Limits;
using Bridge.Optimizer.Ramps;
using Bridge.Physics;
using Bridge.Physics.Model;
using Bridge.Reports.Pages;
using Bridge.Simulator.Cloud;
using Bridge.Waveforms;

namespace Bridge.Cli.Commands;

/// <summary><c>becbridge tune</c>.</summary>
internal sealed class TuneCommand
{
    private const double DefaultTimeoutS = 60;

    private readonly Argument<string> _experiment = Flags.Argument("EXPERIMENT", "The experiment file.");
    private readonly Option<string> _apparatus = Flags.File("--apparatus", "What is known of the apparatus so far.", required: true);
    private readonly Option<string> _truth = Flags.File(
        "--truth", "In place of --gateway: tune on a simulated bench that really is this apparatus.");
    private readonly Option<int?> _shots = Flags.Integer(
        "--shots", "The most shots to fire, counting those before a resumption.", Bounds.Between(0, 1000), required: true);
    private readonly Option<int?> _seed = Flags.Integer("--seed", "Of the simulated camera's noise.", Bounds.NonNegative);
    private readonly Option<string> _start = Flags.File(
        "--start", "The ramp to start from. Without it, one is optimised for the apparatus file.");
    private readonly Option<double?> _timeout = Flags.Number(
        "--measurement-timeout-s", "How long to wait for each image. By default 60.", new Bounds(0, 86_400, ExcludesMin: true));
    private readonly Option<bool> _resume = Flags.Switch("--resume", "Go on from this tuning's shots in the gateway's journal.");
    private readonly Option<string> _folder = Flags.Out();
    private readonly GatewayFlags _gateway;
    private readonly Command _command;

    private TuneCommand()
    {
        _command = new Command(
            "tune", "Fit the apparatus to images of real shots, and optimise for it. Writes waveform.csv, apparatus.toml and report.html.")
        {
            _experiment, _apparatus, _truth, _shots, _seed, _start, _timeout, _resume, _folder,
        };
        _gateway = new GatewayFlags(_command, required: false);
        _command.Action = new CommandAction(RunAsync);
    }

    public static Command Create() => new TuneCommand()._command;

    private static async Task FireAsync(TuningLoop loop, int shots, Terminal terminal)
    {
        using var progress = terminal.Progress("Tuning");
        try
        {
            await loop.RunAsync(shots, shot => progress.Report((double)shot / shots, $"shot {shot} of {shots}"), terminal.Cancellation);
        }
        catch (OperationCanceledException) when (terminal.Cancellation.IsCancellationRequested)
        {
            terminal.Say("Stopped. The shots so far are in the journal; --resume goes on.");
        }
    }

    private static ExitStatus Finish(TuningOutput output, string folder, Terminal terminal)
    {
        string html = output.ToReport().ToHtml();
        WaveformFile.Write(Path.Combine(folder, "waveform.csv"), output.Result.Waveform);
        AtomicFile.WriteText(Path.Combine(folder, "apparatus.toml"), output.Result.Apparatus.Toml);
        AtomicFile.WriteText(Path.Combine(folder, "report.html"), html);
        foreach (string warning in output.Result.Warnings)
        {
            terminal.Warn(warning);
        }

        terminal.Say($"Wrote waveform.csv, apparatus.toml and report.html to {folder}.");
        terminal.Result(
            output.ToJson(), output.Summary + (output.Atoms is { } atoms ? Environment.NewLine + FigureOutput.Text(atoms.Figures) : ""));
        string? failure = output.Loop.Failure
            ?? (output.Loop.Evidence.Used.Count == 0 ? output.Loop.Evidence.Dropped.LastOrDefault().Value : null);
        if (failure is not null)
        {
            terminal.Say($"error: the tuning failed at shot {output.Loop.Attempts}: {failure.TrimEnd('.')}.");
        }

        return failure is null ? ExitStatus.Done : ExitStatus.DeviceFailed;
    }

    private async Task<ExitStatus> RunAsync(ParseResult parsed, Terminal terminal)
    {
        var (experiment, apparatus, truth) = ReadInputs(parsed);
        string folder = parsed.GetRequiredValue(_folder);
        var (start, startWarnings) = StartingRamp(parsed, experiment, apparatus, terminal);
        AtomicFile.PrepareFolder(folder);
        var bench = new BenchOptions { Truth = truth, TcpOnly = true };
        await using var rig = truth is null
            ? null
            : await Rig.StartAsync(apparatus, bench, terminal.Cancellation, Path.Combine(folder, "shots.db"));
        rig?.StartCamera(experiment, new CameraSettings { Seed = parsed.GetValue(_seed) ?? 0 }, terminal.Warn);
        using GatewayClient? remote = rig is null ? _gateway.Connect(parsed) : null;
        var loop = new TuningLoop(remote ?? rig!.Client, experiment, apparatus, start)
        {
            Owner = GatewayFlags.Owner("tune"),
            Clock = terminal.Clock,
            OnShotLost = (number, reason) => terminal.Warn($"Shot {number} is left out: {reason}."),
            MeasurementTimeout = TimeSpan.FromSeconds(parsed.GetValue(_timeout) ?? DefaultTimeoutS),
        };
        if (parsed.GetValue(_resume))
        {
            await loop.ResumeAsync(terminal.Cancellation);
            terminal.Say($"The journal holds {loop.Attempts} shots of this tuning.");
        }

        await FireAsync(loop, parsed.GetRequiredValue(_shots) ?? 0, terminal);
        using var progress = terminal.Progress("Optimising for the fitted apparatus");
        var result = TuningResult.Conclude(experiment, start, loop.Evidence, loop.Model);
        result = result with { Warnings = [.. experiment.Warnings, .. result.IsImproved ? [] : startWarnings, .. result.Warnings] };
        await using var judge = truth is null
            ? null
            : await DryRunner.StartAsync(experiment, result.Apparatus, bench, CancellationToken.None);
        var atoms = judge is null
            ? null
            : (await judge.RunAsync(result.Waveform, "The tuned ramp", null, progress, CancellationToken.None)).Atoms;
        progress.Dispose();
        return Finish(new TuningOutput(experiment, start, loop, result, atoms), folder, terminal);
    }

    private (Experiment Experiment, Apparatus Apparatus, Apparatus? Truth) ReadInputs(ParseResult parsed)
    {
        string? truth = parsed.GetValue(_truth);
        if ((truth is null) == (parsed.GetValue(_gateway.Url) is null))
        {
            throw new InputException("Give either --gateway URL, to fire real shots, or --truth FILE, to simulate them.");
        }

        var experiment = Experiment.Load(parsed.GetRequiredValue(_experiment)).WithGuessRead();
        if (experiment.Goal.Objective is not (ObjectiveKind.FlatPhase or ObjectiveKind.FlatSites))
        {
            throw new InputException(
                $"{experiment.Name}: images show how flat the phase is, so set optimize.objective to \"flat-phase\" or \"flat-sites\".");
        }

        string path = parsed.GetRequiredValue(_apparatus), folder = Path.GetFullPath(parsed.GetRequiredValue(_folder));
        string[] outputs = [Path.Combine(folder, "apparatus.toml"), Path.Combine(folder, "waveform.csv")];
        string?[] inputs = [path, truth, parsed.GetValue(_start)];
        return Array.Find(inputs, input => input is not null && outputs.Contains(Path.GetFullPath(input))) is { } endangered
            ? throw new InputException($"{endangered} would be replaced by the result. Choose another folder with --out.")
            : (experiment, ApparatusFile.Load(path), truth is null ? null : ApparatusFile.Load(truth));
    }

    private (Waveform Ramp, string[] Warnings) StartingRamp(
        ParseResult parsed, Experiment experiment, Apparatus apparatus, Terminal terminal)
    {
        if (parsed.GetValue(_start) is { } path)
        {
            var given = WaveformFile.Read(path, experiment.Scale);
            ShotPlanner.Plan(apparatus, given, new PlanOptions()).ThrowIfRefused(path);
            return (given, []);
        }

        using var progress = new SearchProgress(terminal);
        var options = new RampOptions
        {
            Hardware = HardwareLimits.Of(apparatus, experiment),
            OnIteration = progress.Report,
            Verifying = progress,
        };
        var result = new RampSearch(experiment, options).Run(terminal.Cancellation);
        terminal.Cancellation.ThrowIfCancellationRequested();
        return (result.Waveform, TuningResult.WarningsOf(experiment, result));
    }
}
