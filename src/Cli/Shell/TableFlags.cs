using System.CommandLine;
using Bridge.Waveforms;

namespace Bridge.Cli.Shell;

/// <summary>The flags that settle what a table leaves open. Every command that reads a waveform, calibration or trace has them.</summary>
internal sealed class TableFlags
{
    private readonly Option<string> _columns = Flags.Text(
        "--columns", "NAMES", "Headings for the table's columns, in order, such as time_ms,K_over_K0,S. Write _ for a column to skip.");

    private readonly Option<string> _timeUnit = Flags.Choice(
        "--time-unit", "The unit of a time column that states none.", ["s", "ms", "us", "ns"]);
    private readonly Option<double?> _sampleUs = Flags.Number("--sample-us", "Microseconds between rows, for a table without times.");
    private readonly Option<string> _decimal = Flags.Choice(
        "--decimal", "The decimal mark, where the table could mean either.", ["point", "comma"]);
    private readonly Option<string> _sheet = Flags.Text("--sheet", "NAME", "The sheet to read, in a workbook with several.");

    /// <summary>Adds the flags to the command.</summary>
    public TableFlags(Command command)
    {
        foreach (var option in new Option[] { _columns, _timeUnit, _sampleUs, _decimal, _sheet })
        {
            command.Add(option);
        }
    }

    public TableOptions Read(ParseResult parsed) => new()
    {
        Columns = parsed.GetValue(_columns)?.Split(',', StringSplitOptions.TrimEntries),
        TimeUnit = parsed.GetValue(_timeUnit),
        SampleUs = parsed.GetValue(_sampleUs),
        DecimalMark = parsed.GetValue(_decimal) switch { "point" => '.', "comma" => ',', _ => null },
        Sheet = parsed.GetValue(_sheet),
    };
}
