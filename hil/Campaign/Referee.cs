using System.Collections.Concurrent;
using Bridge.Protos.V1;
using Bridge.Simulator;
using Bridge.Simulator.Instruments;
using static System.FormattableString;
using ShotRecord = Bridge.Protos.V1.ShotRecord;

namespace Bridge.Hil.Campaign;

/// <summary>The promises that the gateway makes.</summary>
internal enum Promise
{
    LimitsKept,
    NoUnaskedShot,
    DoneMeansPlayedAsChecked,
    SafeMeansSafe,
    NoHang,
    NoRecordLost,
}

/// <summary>One broken promise.</summary>
internal sealed record Finding(Promise Promise, Attempt Attempt, string Text)
{
    public override string ToString() => $"{Promise} in shot {Attempt.Label}, {Attempt.Fault}: {Text}";
}

/// <summary>What the client and the bench saw of one attempt.</summary>
internal sealed class Sighting(Attempt attempt)
{
    public Attempt Attempt => attempt;

    /// <summary>The client has asked for the trigger, or the sequencer has sent it.</summary>
    public bool Asked { get; set; }

    public int Fires { get; set; }

    public IReadOnlyList<Table> Checked { get; set; } = [];

    /// <summary>The gateway's latest word to the client.</summary>
    public Shot? Told { get; set; }

    public Simulator.ShotRecord? Outputs { get; set; }
}

/// <summary>Holds what the gateway says against what the emulators saw.</summary>
internal sealed class Referee
{
    private readonly SimulatedBench _bench;
    private readonly List<Sighting> _sightings = [];
    private readonly ConcurrentBag<(long FromNs, long ToNs)> _powerCuts = [];
    private bool _cuttingPower;

    public Referee(SimulatedBench bench, Attempt first)
    {
        (_bench, Current) = (bench, new Sighting(first));
        bench.Triggered += _ =>
        {
            if (++Current.Fires > (Current.Asked ? 1 : 0) && !_cuttingPower)
            {
                Report(Promise.NoUnaskedShot, Current.Asked ? "it fired twice" : "it fired unasked");
            }
        };
    }

    public ConcurrentQueue<Finding> Findings { get; } = new();

    public Sighting Current { get; private set; }

    public Sighting Begin(Attempt attempt)
    {
        _sightings.Add(Current = new Sighting(attempt));
        return Current;
    }

    public void Report(Promise promise, string text) => Findings.Enqueue(new Finding(promise, Current.Attempt, text));

    /// <summary>
    /// An instrument that loses power drops its output and the trigger line at once. No software answers for the voltage that this
    /// takes or for the edge that it makes, but the journal must still not deny that edge.
    /// </summary>
    public void CutPower(Emulator instrument) => _bench.Rack.Act(now =>
    {
        _cuttingPower = true;
        instrument.PowerCycle();
        _cuttingPower = false;
        _powerCuts.Add((now, _bench.Rack.NowNs));
    });

    public void JudgeOutputs(GatewayStatus status)
    {
        foreach (Incident incident in _bench.TakeIncidents().DistinctBy(incident => incident.Text))
        {
            bool excused = incident.Kind == IncidentKind.SupplyVoltage
                && _powerCuts.Any(cut => incident.TimeNs >= cut.FromNs && incident.TimeNs <= cut.ToNs);
            if ((incident.BreaksLimit || incident.Kind == IncidentKind.FreeRunning) && !excused)
            {
                Report(incident.BreaksLimit ? Promise.LimitsKept : Promise.NoUnaskedShot, incident.Text);
            }
        }

        foreach (DeviceStatus device in status.Devices.Where(device => device.Output == OutputState.Safe))
        {
            if ((device.Device == "coil" ? _bench.CommandAmps : _bench.CommandDepthEr) is not 0 and double level)
            {
                Report(Promise.SafeMeansSafe, Invariant($"the {device.Device} is called safe at {level:G4}"));
            }
        }

        Current.Outputs ??= Current.Fires > 0 ? _bench.LastShot : null;
    }

    /// <summary>Judges the whole journal, after every restart that it went through.</summary>
    public void JudgeJournal(IReadOnlyList<ShotRecord> journal)
    {
        foreach (Sighting sighting in _sightings)
        {
            Current = sighting;
            ShotRecord[] records = [.. journal.Where(record => record.Shot.Label == sighting.Attempt.Label)];
            if (records.Length > 1)
            {
                Report(Promise.NoUnaskedShot, $"one request made {records.Length} shots");
            }
            else if (records is [ShotRecord record])
            {
                JudgeRecord(sighting, record);
            }
            else if (sighting.Told is not null || sighting.Fires > 0)
            {
                Report(Promise.NoRecordLost, "the journal does not have it");
            }
        }
    }

    private static string? Difference(Table table, OutputRecord output)
    {
        if (output.StartUs != 0)
        {
            return $"the {table.Device} did not start on the trigger";
        }

        double startUs = 0;
        foreach ((int code, long samples) in table.Codes.Zip(table.Samples))
        {
            double level = table.Offset + (table.Scale * code);
            double endUs = startUs + (samples * table.SampleUs);

            // The 33250A moves each edge a little.
            foreach (double timeUs in (double[])[startUs + 0.25, endUs - 0.25])
            {
                if (Math.Abs(output.LevelAt(timeUs) - level) > (0.5 * table.Scale) + 1e-9)
                {
                    return Invariant($"at {timeUs} µs the {table.Device} gave {output.LevelAt(timeUs):G7} in place of {level:G7}");
                }
            }

            startUs = endUs;
        }

        return null;
    }

    private void JudgeRecord(Sighting sighting, ShotRecord record)
    {
        Shot shot = record.Shot;
        if (shot.State < ShotState.Done
            || (sighting.Told is { } told && (told.Id != shot.Id || (told.State >= ShotState.Done && told.State != shot.State))))
        {
            Report(
                Promise.NoRecordLost,
                $"the journal has shot {shot.Id} {shot.State}, and the client was told {sighting.Told?.Id} {sighting.Told?.State}");
        }

        if (!record.Tables.SequenceEqual(sighting.Checked))
        {
            Report(Promise.NoRecordLost, "the journal has other tables than were checked");
        }

        if (shot.Fired == Fired.No && sighting.Fires > 0)
        {
            Report(Promise.NoRecordLost, $"the journal denies that it fired: {shot.Reason}");
        }

        if (shot.State == ShotState.Done)
        {
            string? difference = sighting.Outputs is not { } outputs ? "nothing was played"
                : sighting.Checked.Select(table => Difference(table, table.Device == "coil" ? outputs.Coil : outputs.Lattice))
                    .FirstOrDefault(text => text is not null);
            if (difference is not null)
            {
                Report(Promise.DoneMeansPlayedAsChecked, difference);
            }
        }
    }
}
