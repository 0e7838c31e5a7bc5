using System.CommandLine;
using System.Globalization;
using Bridge.Cli.Shell;
using Bridge.Lab;
using Bridge.Waveforms;

namespace Bridge.Cli.Commands;

/// <summary><c>becbridge shots</c></summary>
internal static class ShotsCommand
{
    private const int DefaultCount = 50;

    public static Command Create() => new("shots", "List, show and export past shots.") { List(), Show(), Export() };

    private static Command List()
    {
        var journal = Inputs.Journal();
        var label = Label();
        var last = Flags.Integer("--last", $"How many to list. By default {DefaultCount}.");
        var command = new Command("list", "List the latest shots.") { journal, label, last };
        command.Action = new CommandAction((parsed, terminal) =>
        {
            var shots = new PastShots(parsed.GetRequiredValue(journal));
            terminal.Show(shots.List(parsed.GetValue(last) ?? DefaultCount, parsed.GetValue(label) ?? ""));
            return ExitStatus.Done;
        });
        return command;
    }

    private static Command Show()
    {
        var id = Flags.Argument("SHOT", "The shot's number.");
        var journal = Inputs.Journal();
        var traffic = Flags.Switch("--traffic", "Also show what was sent to each instrument, and its replies.");
        var command = new Command("show", "Show one shot's margins and course.") { id, journal, traffic };
        command.Action = new CommandAction((parsed, terminal) =>
        {
            string path = parsed.GetRequiredValue(journal);
            terminal.Show(new PastShots(path).Show(ShotId(parsed.GetRequiredValue(id), path), parsed.GetValue(traffic)));
            return ExitStatus.Done;
        });
        return command;
    }

    private static Command Export()
    {
        var ids = Flags.Arguments("SHOT", "The shots' numbers. By default all.");
        ids.Arity = ArgumentArity.ZeroOrMore;
        var journal = Inputs.Journal();
        var label = Label();
        var format = Flags.Choice("--to", "The format.", ["csv", "hdf5"], required: true);
        var folder = Flags.Out();
        var command =
            new Command("export", "Write shots with their waveforms, codes and measurements.") { ids, journal, label, format, folder };
        command.Action = new CommandAction((parsed, terminal) =>
        {
            string path = parsed.GetRequiredValue(journal);
            terminal.Show(new PastShots(path).Export(
                Array.ConvertAll(parsed.GetValue(ids) ?? [], text => ShotId(text, path)),
                parsed.ChoiceOf<ShotFormat>(format)!.Value,
                parsed.GetRequiredValue(folder),
                parsed.GetValue(label) ?? "",
                terminal.Cancellation));
            return ExitStatus.Done;
        });
        return command;
    }

    private static Option<string> Label() => Flags.Text("--label", "TEXT", "Only shots whose label starts with this.");

    private static long ShotId(string text, string journal) => long.TryParse(text, CultureInfo.InvariantCulture, out long id)
        ? id
        : throw new InputException($"{journal}: has no shot {Spelling.Quote(text)}. 'becbridge shots list' shows their numbers.");
}
