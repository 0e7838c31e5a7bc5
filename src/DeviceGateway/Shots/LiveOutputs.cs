using Bridge.Apparatus;
using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Journal;
using Bridge.Protos.V1;
using Bridge.Waveforms;

namespace Bridge.DeviceGateway.Shots;

/// <summary>Which outputs may be live, and at what level, for when no gateway is going to make them safe.</summary>
internal static class LiveOutputs
{
    /// <summary>A sentence for each output that a gateway has not confirmed safe.</summary>
    public static string[] Warnings(GatewayStatus status) =>
    [
        .. status.Devices
            .Where(device => device.Output != OutputState.Safe)
            .Select(device => LevelText.Warning(device.Device, device.LastLevel)),
    ];

    /// <summary>The same from the journal of a gateway that is gone. It needs no apparatus file, which may be the trouble.</summary>
    public static string[] Warnings(string journalPath)
    {
        try
        {
            if (!File.Exists(journalPath) || JournalFile.IsInUse(journalPath))
            {
                return [];
            }

            using var journal = JournalReader.Open(journalPath);
            return [.. LastLevels(journal).Select(output => LevelText.Warning(output.Key, output.Value))];
        }
        catch (Exception error) when (error is InputException or JournalException or UnauthorizedAccessException)
        {
            return [$"{journalPath} cannot be read, so it does not tell whether the outputs were left live. Check them at the bench."];
        }
    }

    /// <summary>The level of each output that was not confirmed safe after the journal's last shot.</summary>
    public static Dictionary<string, string> LastLevels(JournalReader journal)
    {
        var levels = new Dictionary<string, string>();

        // The output of a shot that ended during its upload may still stand where the shot before left it.
        foreach (var shot in journal.List(count: 2).Where(shot => !shot.Simulated))
        {
            var record = journal.Record(shot.Id)!;
            bool loaded = record.Events.Any(item => item.State == ShotState.Verifying);
            foreach (var table in record.Tables.Where(table => journal.SafeAfter(table.Device) < shot.Id))
            {
                levels[table.Device] = Level(record, table);
            }

            if (loaded)
            {
                break;
            }
        }

        return levels;
    }

    private static string Level(ShotRecord record, Table table)
    {
        try
        {
            var apparatus = ApparatusFile.Parse(record.ApparatusToml, "the journal");
            var device = apparatus.Actuators.First(actuator => actuator.Name == table.Device);
            return LevelText.Of(device, table.ToTable(), played: record.Shot.Fired == Fired.Yes, record.Shot.Id);
        }
        catch (InputException)
        {
            // Without its apparatus a table has no unit, and the warning goes without a level.
            return "";
        }
    }
}
