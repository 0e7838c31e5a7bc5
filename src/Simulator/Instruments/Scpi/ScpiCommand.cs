using System.Globalization;

namespace Bridge.Simulator.Instruments.Scpi;

/// <summary>One command of a message: its header from the root, and its arguments.</summary>
internal sealed record ScpiCommand(string[] Header, bool IsQuery, string[] Arguments)
{
    /// <summary>The channel that the header's numeric suffix names.</summary>
    public int Channel { get; set; } = 1;

    public string Text(int index = 0) =>
        index < Arguments.Length && Arguments[index].Length > 0 ? Arguments[index] : throw ScpiErrors.Reject(ScpiErrors.MissingParameter);

    /// <summary>A name, with or without quotes.</summary>
    public string Name() => Text().Trim('"', '\'');

    public double Number(int index = 0) =>
        double.TryParse(Text(index), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : throw ScpiErrors.Reject(ScpiErrors.DataType);

    public bool Switch() => Choice("OFF", "ON", "0", "1") is "ON" or "1";

    /// <summary>The short form of the choice that the argument spells.</summary>
    public string Choice(params ReadOnlySpan<string> choices)
    {
        foreach (string choice in choices)
        {
            if (ScpiHeader.Spells(Text(), choice))
            {
                return ScpiHeader.ShortForm(choice).ToString();
            }
        }

        throw ScpiErrors.Reject(ScpiErrors.IllegalValue);
    }

    /// <summary>The data of a definite-length block, or null where the argument is none.</summary>
    public string? Block(int index)
    {
        string argument = Text(index);
        if (argument[0] != '#')
        {
            return null;
        }

        return ScpiParser.BlockLength(argument) == argument.Length
            ? argument[(2 + argument[1] - '0')..]
            : throw ScpiErrors.Reject(ScpiErrors.BadBlock);
    }
}
