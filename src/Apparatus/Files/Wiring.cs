using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Instruments;
using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.Apparatus.Files;

/// <summary>An apparatus matched to its instruments: both can do what the file asks of them, and their triggers agree.</summary>
internal sealed record Wiring(DeviceBinding Trap, DeviceBinding Lattice)
{
    /// <summary>Makes the refusal of one key of one table.</summary>
    public delegate InputException Refusal(string table, string key, string complaint);

    public DeviceBinding[] Both => [Trap, Lattice];

    /// <summary>With a software trigger, the instrument that is fired and starts the other: the first that has a trigger output.</summary>
    public DeviceBinding? Starter => Array.Find(Both, device => device.Model.HasTriggerOutput);

    public static Wiring Of(ApparatusSettings apparatus) =>
        Of(apparatus, (table, key, complaint) => new InputException($"{apparatus.Name}: {table}.{key} {complaint}"));

    public static Wiring Of(ApparatusSettings apparatus, Refusal refuse)
    {
        var wiring = new Wiring(Bind(apparatus.Trap, refuse), Bind(apparatus.Lattice, refuse));
        foreach (var device in wiring.Both)
        {
            CheckInstrument(device, apparatus.Shot, refuse);
        }

        if (wiring.Trap.Instrument.Link == wiring.Lattice.Instrument.Link)
        {
            throw refuse(wiring.Lattice.Name, "link", $"is also the {wiring.Trap.Name}'s. Give each its own instrument.");
        }

        return apparatus.Shot.ExternalTrigger || wiring.Starter is not null
            ? wiring
            : throw refuse("shot", "trigger", "is software, but neither instrument has a trigger output to start the other. Use external.");
    }

    private static DeviceBinding Bind(Actuator actuator, Refusal refuse)
    {
        var model = InstrumentModels.Find(actuator.Driver);
        if (model is null)
        {
            string hint = Spelling.Suggest(actuator.Driver, [.. InstrumentModels.All.Select(known => known.Name)]);
            throw refuse(actuator.Name, "driver", $"cannot be {Spelling.Quote(actuator.Driver)}. {hint}");
        }

        if (model.Output != actuator.Output)
        {
            var fitting = InstrumentModels.All.Where(known => known.Output == actuator.Output).Select(known => known.Name);
            string needed = actuator.Output == OutputKind.Volts ? "a voltage" : "an RF amplitude word";
            throw refuse(
                actuator.Name, "driver", $"must put out {needed}, as this table is calibrated. Use one of: {string.Join(", ", fitting)}.");
        }

        return new DeviceBinding(actuator, model);
    }

    private static void CheckInstrument(DeviceBinding device, ShotSettings shot, Refusal refuse)
    {
        var model = device.Model;
        if (device.Settings.FindProblemOn(model) is { } own)
        {
            throw refuse(device.Name, own.Key, own.Complaint);
        }

        bool wholeTicks = Math.Abs((device.Settings.SampleUs * 1000) - device.SampleNs) < 1e-6 && device.SampleNs % model.TickNs == 0;
        if (!wholeTicks || device.SampleNs < model.MinSampleNs)
        {
            throw refuse(device.Name, "sample_us", Invariant(
                $"does not fit the {model.Name}'s clock. Use a multiple of {model.TickNs / 1e3} from {model.MinSampleNs / 1e3} up."));
        }

        if (!model.TriggerEdges.Contains(shot.Edge))
        {
            string other = shot.RisingEdge ? "falling" : "rising";
            throw refuse("shot", "trigger_edge", $"must be {other}: the {model.Name} starts on no other. Change it.");
        }

        if (device.Instrument.FindProblemOn(model) is { } problem)
        {
            throw refuse(device.Name, "driver", $"does not fit the rest of its table: {problem}");
        }
    }
}
