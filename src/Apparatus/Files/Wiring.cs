using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Instruments;
using Bridge.Apparatus.Lattice;
using Bridge.DeviceGateway.Drivers;
using Bridge.DeviceGateway.Registry;
using Bridge.Waveforms;
using static System.FormattableString;

namespace Bridge.Apparatus.Files;

/// <summary>An apparatus matched to its drivers: both instruments can do what the file asks of them, and their triggers agree.</summary>
internal sealed record Wiring(DeviceBinding Coil, DeviceBinding Lattice)
{
    /// <summary>Makes the refusal of one key of one table.</summary>
    public delegate InputException Refusal(string table, string key, string complaint);

    public static Wiring Of(Apparatus apparatus) =>
        Of(apparatus, (table, key, complaint) => new InputException($"{apparatus.Name}: {table}.{key} {complaint}"));

    public static Wiring Of(Apparatus apparatus, Refusal refuse)
    {
        var latticeOutput = apparatus.Lattice.Curve.Unit == DriveUnit.Word ? OutputKind.RfAmplitude : OutputKind.Volts;
        var wiring = new Wiring(
            DeviceBinding.For(apparatus.Coil, FindDriver(apparatus.Coil, OutputKind.Volts, refuse)),
            DeviceBinding.For(apparatus.Lattice, FindDriver(apparatus.Lattice, latticeOutput, refuse)));
        CheckCoilMoves(wiring.Coil, refuse);
        CheckInstrument(wiring.Coil, apparatus.Shot, refuse);
        CheckInstrument(wiring.Lattice, apparatus.Shot, refuse);
        if (wiring.Coil.Instrument.Link == wiring.Lattice.Instrument.Link)
        {
            throw refuse("lattice", "link", "is also the coil's. Give each its own instrument.");
        }

        return apparatus.Shot.ExternalTrigger || wiring.Coil.Model.HasTriggerOutput
            ? wiring
            : throw refuse(
                "shot", "trigger", $"is software, but the {apparatus.Coil.Driver} has no trigger output for the lattice. Use external.");
    }

    private static Driver FindDriver(DeviceSettings device, OutputKind output, Refusal refuse)
    {
        var driver = DriverRegistry.Find(device.Driver) ?? throw refuse(
            device.Name,
            "driver",
            $"cannot be {Spelling.Quote(device.Driver)}. {Spelling.Suggest(device.Driver, [.. DriverRegistry.Names])}");
        var fitting = DriverRegistry.Names.Where(name => DriverRegistry.Find(name)?.Capabilities.Output == output);
        string needed = output == OutputKind.Volts ? "a voltage" : "an RF amplitude word";
        return driver.Capabilities.Output == output
            ? driver
            : throw refuse(
                device.Name, "driver", $"must put out {needed}, as this table is calibrated. Use one of: {string.Join(", ", fitting)}.");
    }

    private static void CheckCoilMoves(DeviceBinding coil, Refusal refuse)
    {
        var limits = coil.Limits;
        if (!coil.Model.HoldsLevelDuringUpload && !limits.Contain(0))
        {
            throw refuse(
                coil.Name,
                limits.Min > 0 ? "min_amps" : "max_amps",
                $"cannot be kept: the {coil.Driver.Name} puts out 0 V while it loads a table. Set it to 0. "
                + "If the coil must not lose its current, let the sequencer's switch take it during uploads.");
        }

        if (limits.Max - limits.Min > OutputLimits.MostSteps * limits.MaxStep)
        {
            throw refuse(
                coil.Name,
                "lag_us",
                $"is so short that crossing the coil's range within supply_volts takes over {OutputLimits.MostSteps} steps. "
                + "Check it and inductance_uh, or lower max_amps.");
        }
    }

    private static void CheckInstrument(DeviceBinding device, ShotSettings shot, Refusal refuse)
    {
        var (model, driver) = (device.Model, device.Driver.Name);
        bool wholeTicks = Math.Abs((device.Settings.SampleUs * 1000) - device.SampleNs) < 1e-6 && device.SampleNs % model.TickNs == 0;
        if (!wholeTicks || device.SampleNs < model.MinSampleNs)
        {
            throw refuse(device.Name, "sample_us", Invariant(
                $"does not fit the {driver}'s clock. Use a multiple of {model.TickNs / 1e3} from {model.MinSampleNs / 1e3} up."));
        }

        if (!model.TriggerEdges.Contains(shot.RisingEdge ? TriggerEdge.Rising : TriggerEdge.Falling))
        {
            throw refuse(
                "shot", "trigger_edge", $"must be {(shot.RisingEdge ? "falling" : "rising")}: the {driver} starts on no other. Change it.");
        }

        if (DriverRegistry.FindProblem(device.Driver, device.Instrument) is { } problem)
        {
            throw refuse(device.Name, "driver", $"does not fit the rest of its table: {problem}");
        }
    }
}
