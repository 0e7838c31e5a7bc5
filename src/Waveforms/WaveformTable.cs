using Bridge.Waveforms.Tables;
using Bridge.Waveforms.Tables.Sources;
using static System.FormattableString;

namespace Bridge.Waveforms;

/// <summary>Gives a table's columns and notes their meaning as a waveform.</summary>
internal static class WaveformTable
{
    private const int Version = 1;
    private const string Example = "time_us,K_over_K0,S";

    public static Waveform ToWaveform(NumberTable table, WaveformScale? experiment, TableOptions options)
    {
        FormatVersion.Require(table.Name, (long)(Note(table, FormatVersion.Key, "") ?? Version), Version);
        double[] timeUs = TimeColumn.ReadUs(table, options, Example);
        if (timeUs.Length < 2 || timeUs[0] != 0)
        {
            throw table.Error(0, timeUs.Length < 2
                ? "this is the only row. Give at least two, from time 0 to the end of the ramp."
                : Invariant($"time starts at {timeUs[0]} us. Shift it to start at 0, or add a row for time 0."));
        }

        var (trap, trapHz) = ReadTrap(table, Note(table, "trap_hz", "Hz"), experiment);
        var (lattice, depthEr) = ReadLattice(table, Note(table, "depth_er", "Er"), experiment);
        var waveform = Waveform.Adopt(timeUs, trap, lattice).WithScale(trapHz, depthEr);
        return experiment is null ? waveform : WaveformScale.Resolve(waveform, table.Name, experiment);
    }

    private static (double[] Trap, double? TrapHz) ReadTrap(NumberTable table, double? trapHz, WaveformScale? experiment)
    {
        static bool InHertz(Heading heading) =>
            heading is { Name: "trap" or "trapfrequency" or "trapfreq" or "ftrap", Unit.Quantity: Quantity.Hertz };
        var column = table.Find("the trap", heading => heading.Name is "koverk0" or "kk0" || InHertz(heading))
            ?? throw table.Missing("the trap (K_over_K0 or trap_hz)", Example);
        if (!InHertz(column.Heading))
        {
            return (Relative(table, column), trapHz);
        }

        double[] values = column.Heading.Unit!.Convert(table.Values(column));
        if (Array.FindIndex(values, hertz => hertz < 0) is >= 0 and int negative)
        {
            throw table.Error(negative, $"{column.Label} is negative. Give a frequency of 0 or more, or K_over_K0 for a trap that repels.");
        }

        // Frequencies need no reference, so without one the first serves.
        double reference = trapHz ?? experiment?.TrapHz ?? values.FirstOrDefault(hertz => hertz > 0, 1);
        return (Array.ConvertAll(values, hertz => hertz / reference * (hertz / reference)), reference);
    }

    private static (double[] Lattice, double? DepthEr) ReadLattice(NumberTable table, double? depthEr, WaveformScale? experiment)
    {
        static bool InRecoils(Heading heading) =>
            heading is { Name: "lattice" or "depth" or "latticedepth", Unit.Quantity: Quantity.Recoils };
        var column = table.Find("the lattice", heading => heading.Name is "s" || InRecoils(heading))
            ?? throw table.Missing("the lattice (S or lattice_er)", Example);
        if (!InRecoils(column.Heading))
        {
            return (Relative(table, column), depthEr);
        }

        double[] values = table.Values(column);
        double reference = depthEr ?? experiment?.DepthEr ?? Math.Max(values.Max(), 0);
        return (Array.ConvertAll(values, recoils => recoils == 0 ? 0 : recoils / reference), reference);
    }

    private static double[] Relative(NumberTable table, TableColumn column) => column.Heading switch
    {
        { UnitText: null } => table.Values(column),
        { Unit: { Quantity: Quantity.Fraction } percent } => percent.Convert(table.Values(column)),
        _ => throw table.Error($"{column.Label} is a ratio and takes no unit. Remove the unit, or name the column trap_hz or lattice_er."),
    };

    private static double? Note(NumberTable table, string key, string unit)
    {
        double? found = null;
        foreach (var note in table.Notes)
        {
            InputException Error(string message) => new($"{table.Name}, {note.Place}: {message}");
            string text = note.Value.EndsWith(unit, StringComparison.OrdinalIgnoreCase) ? note.Value[..^unit.Length].TrimEnd() : note.Value;

            // A spreadsheet turns the rows' points into commas but leaves a comment as it is, so here a point is always decimal.
            char mark = NumberText.MarkShownBy(text) ?? (text.Contains(',', StringComparison.Ordinal) ? table.DecimalMark : '.');
            bool isNumber = NumberText.TryParse(text, mark, out double value)
                && !(mark == '.' && text.Contains(',', StringComparison.Ordinal));
            if (note.Key != key)
            {
                // Passing over a misspelt scale would let the experiment's take its place unchecked.
                bool misspelt = isNumber && note.Key.Length >= key.Length - 1 && Spelling.Nearest(note.Key, [key]) is not null;
                found = misspelt ? throw Error($"'{note.Key}' is not known. Did you mean '{key}'?") : found;
            }
            else if (!isNumber || value < 0 || (value == 0 && key != "depth_er"))
            {
                throw Error($"{key} is {Spelling.Quote(note.Value)}. Write a positive number, with a decimal point.");
            }
            else
            {
                found = found is null || found == value ? value : throw Error($"{key} is given twice, with different values. Keep one.");
            }
        }

        return found;
    }
}
