using static System.FormattableString;

namespace Bridge.Apparatus.Instruments;

/// <summary>The last check before a table reaches an instrument, whoever made it.</summary>
internal static class TableCheck
{
    private const double LongestTableNs = 86_400e9;

    /// <summary>Why the instrument must not get this table, or null.</summary>
    public static string? FindProblem(Table table, Capabilities model, OutputLimits limits) =>
        ClockProblem(table, model) ?? ScaleProblem(table, model) ?? LevelProblem(table, model, limits) ?? ShapeProblem(table, model);

    private static string? ClockProblem(Table table, Capabilities model)
    {
        if (table.SampleNs < model.MinSampleNs || table.SampleNs % model.TickNs != 0 || table.SampleNs > model.MaxEntryNs)
        {
            return $"A sample of {table.SampleNs} ns does not fit its clock, "
                + $"which needs a multiple of {model.TickNs} ns from {model.MinSampleNs} ns.";
        }

        if (table.Steps.Count == 0 || table.Steps.Any(step => step.Samples < 1))
        {
            return "The table is empty, or has a step of no length.";
        }

        return (double)table.SampleCount * table.SampleNs > LongestTableNs ? "The table lasts longer than a day." : null;
    }

    private static string? ScaleProblem(Table table, Capabilities model)
    {
        if (model.Output == OutputKind.RfAmplitude)
        {
            return table is { Offset: 0, Scale: 1 } ? null : "A table of RF amplitude words must have offset 0 and scale 1.";
        }

        bool spansAllCodes = table.Steps.Min(step => step.Code) == model.MinCode && table.Steps.Max(step => step.Code) == model.MaxCode;
        return spansAllCodes && table.Scale * 2 * model.MaxCode >= model.MinSpanVolts - 1e-9
            ? null
            : Invariant($"A generator's table must reach both codes ±{model.MaxCode}, and span at least {model.MinSpanVolts} V.");
    }

    private static string? LevelProblem(Table table, Capabilities model, OutputLimits limits)
    {
        var allowed = limits with { Min = Math.Max(limits.Min, model.MinLevel), Max = Math.Min(limits.Max, model.MaxLevel) };
        long sample = 0;
        foreach (var step in table.Steps)
        {
            double level = table.LevelOf(step.Code);
            if (!allowed.Contain(level))
            {
                string unit = model.Output == OutputKind.Volts ? " V" : "";
                return Invariant(
                    $"The level {level:G6}{unit} at {sample * table.SampleNs / 1e3} µs is outside {allowed.Min:G6} to {allowed.Max:G6}{unit}.");
            }

            sample += step.Samples;
        }

        return null;
    }

    private static string? ShapeProblem(Table table, Capabilities model)
    {
        long entries = model.EntriesFor(table);
        if (entries > model.MaxEntries)
        {
            return $"The table needs {entries} entries, and the memory holds {model.MaxEntries}.";
        }

        return model.HoldsLastLevel || table.Steps[0].Code == table.Steps[^1].Code
            ? null
            : "The table must end at its first level, since the output falls back to that.";
    }
}
