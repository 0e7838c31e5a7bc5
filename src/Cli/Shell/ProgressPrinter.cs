using Bridge.Lab;

namespace Bridge.Cli.Shell;

/// <summary>Shows a workflow's updates on the terminal.</summary>
internal sealed class ProgressPrinter(Terminal terminal) : IProgress<Update>
{
    private readonly Lock _gate = new();
    private readonly Dictionary<string, ProgressDisplay> _stages = [];

    public void Report(Update value)
    {
        switch (value.Kind)
        {
            case UpdateKind.Stage or UpdateKind.StageEnded:
                Follow(value);
                break;
            case UpdateKind.Warning:
                terminal.Warn(value.Text);
                break;
            case UpdateKind.Finding:
                terminal.Print(value.Text);
                break;
            default:
                terminal.Say(value.Text);
                break;
        }
    }

    private void Follow(Update update)
    {
        lock (_gate)
        {
            if (update.Kind == UpdateKind.StageEnded)
            {
                _stages.Remove(update.Text, out var ended);
                ended?.Dispose();
            }
            else if (update.Fraction is null)
            {
                _stages[update.Text] = new ProgressDisplay(terminal, update.Text);
            }
            else
            {
                _stages.GetValueOrDefault(update.Text)?.Report(update.Fraction, update.Detail);
            }
        }
    }
}
