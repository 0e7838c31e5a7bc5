using static System.FormattableString;

namespace Bridge.Apparatus.Instruments;

/// <summary>Where an instrument is, and what its output may do.</summary>
internal sealed record InstrumentSettings(LinkAddress Link, OutputLimits Limits)
{
    /// <summary>Counted from 1.</summary>
    public int Channel { get; init; } = 1;

    /// <summary>For an RF source.</summary>
    public double CarrierMhz { get; init; }

    /// <summary>Why a model cannot be used with these settings, with the remedy; or null.</summary>
    public string? FindProblemOn(Capabilities model)
    {
        if (Link is SerialAddress && !model.HasSerialPort)
        {
            return $"The {model.Name} has no serial port. Use a tcp:// link, or an mqtt:// link to an agent.";
        }

        if (Channel < 1 || Channel > model.Channels)
        {
            return $"The {model.Name} has no channel {Channel}. Use {string.Join(" or ", Enumerable.Range(1, model.Channels))}.";
        }

        bool makesCarrier = CarrierMhz >= model.CarrierMhz.Min && CarrierMhz <= model.CarrierMhz.Max;
        if (model.Output == OutputKind.RfAmplitude && !makesCarrier)
        {
            return Invariant(
                $"The {model.Name} cannot make a carrier of {CarrierMhz} MHz. Use {model.CarrierMhz.Min} to {model.CarrierMhz.Max}.");
        }

        bool reachesSafe = Limits.Contain(Limits.Safe) && Limits.Safe >= model.MinLevel && Limits.Safe <= model.MaxLevel && Limits.MaxStep > 0;
        if (!reachesSafe)
        {
            return Invariant($"The {model.Name} cannot reach its safe level, {Limits.Safe:G6}, within its limits. Choose one inside them.");
        }

        return model.HoldsLevelDuringUpload || Limits.Contain(0)
            ? null
            : $"The {model.Name} puts out 0 V while it loads a table, which is outside the limits. Widen them to include 0, if that is safe.";
    }
}
