using Bridge.Protos.V1;
using Bridge.Simulator.Response;
using static System.FormattableString;
using ShotRecord = Bridge.Protos.V1.ShotRecord;

namespace Bridge.Hil.Campaign;

/// <summary>Holds the journal against what was seen of one attempt.</summary>
internal static class JournalAudit
{
    public static IEnumerable<(Promise Promise, string Text)> Complaints(Sighting sighting, IReadOnlyList<ShotRecord> journal)
    {
        ShotRecord[] records = [.. journal.Where(record => record.Shot.Label == sighting.Attempt.Label)];
        return records switch
        {
            [ShotRecord record] => Complaints(sighting, record),
            { Length: > 1 } => [(Promise.NoUnaskedShot, $"one request made {records.Length} shots")],
            _ when sighting.Told is not null || sighting.Fired => [(Promise.NoRecordLost, "the journal does not have it")],
            _ => [],
        };
    }

    private static IEnumerable<(Promise Promise, string Text)> Complaints(Sighting sighting, ShotRecord record)
    {
        Shot shot = record.Shot;
        Shot told = sighting.Told ?? shot;
        bool toldAnotherEnd = told.State >= ShotState.Done && told.State != shot.State;
        if (shot.State < ShotState.Done || told.Id != shot.Id || toldAnotherEnd)
        {
            yield return (
                Promise.NoRecordLost, $"the journal has shot {shot.Id} {shot.State}, and the client was told {told.Id} {told.State}");
        }

        if (!record.Tables.SequenceEqual(sighting.Checked))
        {
            yield return (Promise.NoRecordLost, "the journal has other tables than were checked");
        }

        if (shot.Fired == Fired.No && sighting.Fired)
        {
            yield return (Promise.NoRecordLost, $"the journal denies that it fired: {shot.Reason}");
        }

        if (shot.State == ShotState.Done && Difference(sighting) is { } difference)
        {
            yield return (Promise.DoneMeansPlayedAsChecked, difference);
        }
    }

    private static string? Difference(Sighting sighting)
    {
        if (sighting.Outputs is not { } outputs)
        {
            return "nothing was played";
        }

        string? difference = sighting.Checked.Select(table => Difference(table, table.Device == "coil" ? outputs.Coil : outputs.Lattice))
            .FirstOrDefault(text => text is not null);
        return difference ?? (sighting.Meddled ? "a change at the panel went unnoticed" : null);
    }

    private static string? Difference(Table table, OutputRecord output)
    {
        if (output.StartUs != 0)
        {
            return $"the {table.Device} did not start on the trigger";
        }

        // The 33250A spreads a table over 16,384 points, which moves each edge a little.
        double marginUs = Math.Max(0.25, table.Samples.Sum(samples => samples * table.SampleUs) / 8192);
        double startUs = 0;
        int step = 0;
        foreach ((int code, long samples) in table.Codes.Zip(table.Samples))
        {
            double level = table.Offset + (table.Scale * code);
            double endUs = startUs + (samples * table.SampleUs);
            foreach (double timeUs in (double[])[startUs + marginUs, endUs - marginUs])
            {
                while (step + 1 < output.Steps.Length && output.Steps[step + 1].TimeNs <= timeUs * 1e3)
                {
                    step++;
                }

                if (Math.Abs(output.Steps[step].Level - level) > (0.5 * table.Scale) + 1e-9)
                {
                    return Invariant($"at {timeUs} µs the {table.Device} gave {output.Steps[step].Level:G7} in place of {level:G7}");
                }
            }

            startUs = endUs;
        }

        return null;
    }
}
