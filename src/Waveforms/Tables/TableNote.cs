namespace Bridge.Waveforms.Tables;

/// <summary>A line such as <c># trap_hz = 59.2</c>. The key is in lower case.</summary>
internal sealed record TableNote(string Place, string Key, string Value)
{
    /// <summary>Also takes the line as a spreadsheet saves it again: quoted, padded with separators, or split into two cells.</summary>
    public static TableNote? Parse(ReadOnlySpan<char> line, string place)
    {
        const int LongestNote = 1000;
        line = line[..Math.Min(line.Length, LongestNote)].TrimStart("#%/\" \t\u00A0");
        int end = 0;
        while (end < line.Length && (char.IsAsciiLetterOrDigit(line[end]) || line[end] == '_'))
        {
            end++;
        }

        var rest = line[end..].TrimStart("\" \u00A0");
        var value = rest.TrimStart("=:,;\t\" \u00A0");
        value = (value.IndexOf('#') is > 0 and int remark ? value[..remark] : value).TrimEnd(",;\t\" \u00A0");
        bool isNote = end > 0 && (rest is ['=', ..] || value is [>= '0' and <= '9', ..]);
        return isNote ? new TableNote(place, line[..end].ToString().ToLowerInvariant(), value.ToString()) : null;
    }
}
