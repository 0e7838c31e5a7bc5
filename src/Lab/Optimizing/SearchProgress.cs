using Bridge.Lab.Common;
using Bridge.Optimizer.Ramps;

namespace Bridge.Lab.Optimizing;

/// <summary>Reports a search's progress, one stage at a time.</summary>
internal sealed class SearchProgress(Caller caller) : IProgress<double>, IDisposable
{
    private readonly Lock _lock = new();
    private Stage? _stage;

    public void Report(RampCheckpoint checkpoint)
    {
        // The end is not known in advance. The guess is that the gain over a stage's patience halves with each such stretch, down to 1%.
        double[] history = checkpoint.Solver.History;
        int done = checkpoint.Solver.Iterations;
        int stretch = checkpoint.Patience;
        double gain = (history[Math.Max(done - stretch, 0)] / history[done]) - 1;
        double left = stretch * Math.Log2(1 + (100 * gain));
        StageNamed(NameOf(checkpoint))
            .Report(done / (done + left), $"iteration {checkpoint.Iterations}, cost {Readable.Number(history[done], 4)}");
    }

    public void Report(double value) => StageNamed("Checking that the figures converge").Report(value);

    public void Dispose() => _stage?.Dispose();

    private static string NameOf(RampCheckpoint checkpoint) => checkpoint switch
    {
        { Round.Number: > 0 } => $"Correcting by the full equation, round {checkpoint.Round.Number}",
        { Resolution: null } => "Optimising on the lowest band",
        _ => "Optimising on the full equation",
    };

    private Stage StageNamed(string name)
    {
        lock (_lock)
        {
            if (_stage?.Name != name)
            {
                Dispose();
                _stage = caller.Begin(name);
            }

            return _stage;
        }
    }
}
