using Bridge.Cli.Shell;
using Bridge.Lab.Common;
using Bridge.Optimizer.Ramps;
using Bridge.Reports.Layout;

namespace Bridge.Lab.Optimizing;

/// <summary>Shows a search's progress, one stage at a time.</summary>
internal sealed class SearchProgress(Terminal terminal) : IProgress<double>, IDisposable
{
    private readonly Lock _lock = new();
    private (string Label, ProgressDisplay Display)? _stage;

    public void Report(RampCheckpoint checkpoint)
    {
        // The end is not known in advance. The guess is that the gain over a stage's patience halves with each such stretch, down to 1%.
        double[] history = checkpoint.Solver.History;
        int done = checkpoint.Solver.Iterations;
        int stretch = checkpoint.Patience;
        double gain = (history[Math.Max(done - stretch, 0)] / history[done]) - 1;
        double left = stretch * Math.Log2(1 + (100 * gain));
        Stage(checkpoint.Resolution is null ? "Optimising on the lowest band" : "Optimising on the full equation")
            .Report(done / (done + left), $"iteration {checkpoint.Iterations}, cost {Readable.Number(history[done], 4)}");
    }

    public void Report(double value) => Stage("Checking that the figures converge").Report(value);

    public void Dispose() => _stage?.Display.Dispose();

    private ProgressDisplay Stage(string label)
    {
        lock (_lock)
        {
            if (_stage?.Label != label)
            {
                Dispose();
                _stage = (label, terminal.Progress(label));
            }

            return _stage.Value.Display;
        }
    }
}
