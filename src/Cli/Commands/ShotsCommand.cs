using System.CommandLine;
using System.Globalization;
using System.Text.Json.Nodes;
using Bridge.Cli.Shell;
using Bridge.DeviceGateway.Journal;
using Bridge.Lab.Common;
using Bridge.Lab.Shots;
using Bridge.Protos.V1;
using Bridge.Waveforms;

namespace Bridge.Cli.Commands;

/// <summary><c>becbridge shots</c>. It reads the journal's file, whether or not a gateway is running.</summary>
internal static class ShotsCommand
{
    private const int DefaultCount = 50;

    public static Command Create() => new("shots", "List, show and export past shots.") { List(), Show(), Export() };

    private static Command List()
    {
        var journal = GatewayFlags.Journal();
        var label = Label();
        var last = Flags.Integer("--last", $"How many to list. By default {DefaultCount}.", Bounds.AtLeast(1));
        var command = new Command("list", "List the latest shots.") { journal, label, last };
        command.Action = new CommandAction((parsed, terminal) =>
        {
            using var reader = JournalReader.Open(parsed.GetRequiredValue(journal));
            var shots = reader.List(parsed.GetValue(last) ?? DefaultCount, parsed.GetValue(label) ?? "");
            shots.Reverse();
            terminal.Result(
                new JsonObject { ["shots"] = Json.Array(shots.Select(ShotText.Json)) },
                shots.Count == 0 ? "No shots." : string.Join('\n', shots.Select(ShotText.Line).Prepend(ShotText.Heading)));
            return ExitStatus.Done;
        });
        return command;
    }

    private static Command Show()
    {
        var id = Flags.Argument("SHOT", "The shot's number.");
        var journal = GatewayFlags.Journal();
        var traffic = Flags.Switch("--traffic", "Also show what was sent to each instrument, and its replies.");
        var command = new Command("show", "Show one shot's margins and course.") { id, journal, traffic };
        command.Action = new CommandAction((parsed, terminal) =>
        {
            string path = parsed.GetRequiredValue(journal);
            using var reader = JournalReader.Open(path);
            var record = reader.Record(Find(reader, path, parsed.GetRequiredValue(id)).Id)!;
            terminal.Result(ShotText.Json(record), ShotText.Describe(record, parsed.GetValue(traffic)));
            return ExitStatus.Done;
        });
        return command;
    }

    private static Command Export()
    {
        var ids = Flags.Arguments("SHOT", "The shots' numbers. By default all.");
        ids.Arity = ArgumentArity.ZeroOrMore;
        var journal = GatewayFlags.Journal();
        var label = Label();
        var format = Flags.Choice("--to", "The format.", ["csv", "hdf5"], required: true);
        var folder = Flags.Out();
        var command =
            new Command("export", "Write shots with their waveforms, codes and measurements.") { ids, journal, label, format, folder };
        command.Action = new CommandAction((parsed, terminal) =>
        {
            string path = parsed.GetRequiredValue(journal), target = parsed.GetRequiredValue(folder), prefix = parsed.GetValue(label) ?? "";
            using var reader = JournalReader.Open(path);
            var chosen = parsed.GetValue(ids) is { Length: > 0 } texts ? texts.Select(text => Find(reader, path, text)) : reader.List();
            var shots = chosen.Where(shot => shot.Label.StartsWith(prefix, StringComparison.Ordinal))
                .DistinctBy(shot => shot.Id).OrderBy(shot => shot.Id).ToList();
            var records = shots.Select(shot =>
            {
                terminal.Cancellation.ThrowIfCancellationRequested();
                return reader.Record(shot.Id)!;
            });
            string file = parsed.GetValue(format) == "csv" ? CsvExport.Write(records, target) : Hdf5Export.Write(records, target);
            terminal.Result(
                new JsonObject { ["shots"] = shots.Count, ["file"] = file },
                $"Wrote {shots.Count} shot{(shots.Count == 1 ? "" : "s")} to {file}.");
            return ExitStatus.Done;
        });
        return command;
    }

    private static Option<string> Label() => Flags.Text("--label", "TEXT", "Only shots whose label starts with this.");

    private static Shot Find(JournalReader reader, string path, string text) =>
        (long.TryParse(text, CultureInfo.InvariantCulture, out long id) ? reader.Shot(id) : null)
        ?? throw new InputException($"{path}: has no shot {Spelling.Quote(text)}. 'becbridge shots list' shows their numbers.");
}
