namespace Bridge.Lab.Common;

/// <summary>A workflow's view of whoever called it: somebody to tell of its progress, who may ask it to stop.</summary>
internal sealed class Caller(IProgress<Update>? progress, CancellationToken cancellation)
{
    public CancellationToken Cancellation => cancellation;

    public void Say(string note) => progress?.Report(new Update(UpdateKind.Note, note));

    public void Warn(string warning) => progress?.Report(new Update(UpdateKind.Warning, warning));

    public void Tell(string finding) => progress?.Report(new Update(UpdateKind.Finding, finding));

    /// <summary>Begins a stage, which lasts until the result is disposed.</summary>
    public Stage Begin(string name) => new(name, progress);
}

/// <summary>One stage of a workflow.</summary>
internal sealed class Stage : IProgress<double>, IDisposable
{
    private readonly IProgress<Update>? _progress;
    private volatile bool _ended;

    public Stage(string name, IProgress<Update>? progress)
    {
        Name = name;
        _progress = progress;
        progress?.Report(new Update(UpdateKind.Stage, name));
    }

    public string Name { get; }

    public void Report(double value) => Report(value, null);

    public void Report(double fraction, string? detail)
    {
        if (!_ended)
        {
            _progress?.Report(new Update(UpdateKind.Stage, Name) { Fraction = fraction, Detail = detail });
        }
    }

    public void Dispose()
    {
        if (!_ended)
        {
            _ended = true;
            _progress?.Report(new Update(UpdateKind.StageEnded, Name));
        }
    }
}
