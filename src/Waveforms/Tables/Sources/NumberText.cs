using System.Globalization;

namespace Bridge.Waveforms.Tables.Sources;

/// <summary>Numbers as files spell them, whatever the locale of this machine.</summary>
internal static class NumberText
{
    private const int LongestNumber = 400;
    private const NumberStyles Plain = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    /// <summary>Reads a finite number. Digits may be grouped, strictly in threes, by the other mark, a space or an apostrophe.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, char mark, out double value) =>
        ((mark == '.' && double.TryParse(text, Plain, CultureInfo.InvariantCulture, out value)) || TryParseUnusual(text, mark, out value))
        && double.IsFinite(value) && text[^1] != '\0';

    /// <summary>Whether the cell is a number under either mark, or stands for one, as NaN and a spreadsheet's #N/A do.</summary>
    public static bool LooksNumeric(ReadOnlySpan<char> text) =>
        TryParse(text, '.', out _) || TryParse(text, ',', out _) || IsSpreadsheetError(text)
        || text.TrimStart("+-").ToString().ToUpperInvariant() is "NAN" or "INF" or "INFINITY" or "∞" or "NA";

    /// <summary>A negative number as accountants write it, (16) or 16-. It is not read, but it marks a row of data.</summary>
    public static bool IsAccountingNegative(string text) =>
        text switch { ['(', .. var digits, ')'] => LooksNumeric(digits), [.. var digits, '-'] => LooksNumeric(digits), _ => false };

    public static bool IsSpreadsheetError(ReadOnlySpan<char> text)
    {
        int end = text.IndexOfAny(",; \t\"");
        return (end < 0 ? text : text[..end]) is "#N/A" or "#NV" or ['#', >= 'A' and <= 'Z', >= 'A' and <= 'Z', .., '!' or '?'];
    }

    /// <summary>The only decimal mark with which the cell is a number, if there is only one: 1.500 could have either.</summary>
    public static char? MarkShownBy(ReadOnlySpan<char> text) =>
        (TryParse(text, '.', out _), TryParse(text, ',', out _)) switch { (true, false) => '.', (false, true) => ',', _ => null };

    /// <summary>A lone number, such as a setting, with the mark that it shows or else a point.</summary>
    public static double? ParseEitherMark(string text) => TryParse(text, MarkShownBy(text) ?? '.', out double value) ? value : null;

    /// <summary>What a cell that is no finite number stands for: infinity if it says so or speaks of an overload, and else NaN.</summary>
    public static double NotFinite(ReadOnlySpan<char> text) =>
        text.TrimStart("+-").ToString().ToUpperInvariant() is "INF" or "INFINITY" or "∞" or "OL" or "OVLD" or "OVER" or "OVERLOAD"
            ? double.PositiveInfinity
            : double.NaN;

    /// <summary>The exact value without a decimal mark, such as 15e-4, which every locale reads alike.</summary>
    public static string WithoutMark(double value)
    {
        string[] parts = value.ToString("R", CultureInfo.InvariantCulture).Split('E');
        int point = parts[0].IndexOf('.', StringComparison.Ordinal);
        int exponent =
            (parts.Length > 1 ? int.Parse(parts[1], CultureInfo.InvariantCulture) : 0) - (point < 0 ? 0 : parts[0].Length - point - 1);
        string digits = parts[0].Replace(".", "", StringComparison.Ordinal).TrimStart('-', '0');
        return digits.Length == 0
            ? "0"
            : FormattableString.Invariant($"{(value < 0 ? "-" : "")}{digits}{(exponent == 0 ? "" : "e")}{exponent:0;-0;''}");
    }

    private static bool TryParseUnusual(ReadOnlySpan<char> text, char mark, out double value)
    {
        value = 0;
        if (text.Length is 0 or > LongestNumber)
        {
            return false;
        }

        int start = text[0] is '+' or '-' or '−' or '–' or '‐' or '‑' ? 1 : 0;
        int end = text.IndexOfAny([mark, 'e', 'E', 'd', 'D']) is >= 0 and int found ? found : text.Length;
        if (!IsWholePart(text[start..end], mark) || text[^1] == ',')
        {
            return false;
        }

        Span<char> plain = stackalloc char[text.Length];
        int length = 0;
        for (int index = 0; index < text.Length; index++)
        {
            char character = text[index];
            if (index > end && character is '.' or ',')
            {
                return false;
            }

            if (index < start || index >= end || char.IsAsciiDigit(character))
            {
                // Fortran writes D for the exponent.
                plain[length++] = character switch { '−' or '–' or '‐' or '‑' => '-', 'd' or 'D' => 'e', ',' => '.', _ => character };
            }
        }

        return double.TryParse(plain[..length], Plain, CultureInfo.InvariantCulture, out value);
    }

    private static bool IsWholePart(ReadOnlySpan<char> whole, char mark)
    {
        int first = whole.IndexOfAnyExceptInRange('0', '9');
        if (first < 0)
        {
            return true;
        }

        char grouping = whole[first];
        bool grouped = first is >= 1 and <= 3 && whole[0] != '0' && (whole.Length - first) % 4 == 0
            && grouping != mark && grouping is '.' or ',' or ' ' or '\'' or '’' or '\u00A0' or '\u202F' or '\u2009';
        for (int index = first; grouped && index < whole.Length; index++)
        {
            grouped = (index - first) % 4 == 0 ? whole[index] == grouping : char.IsAsciiDigit(whole[index]);
        }

        return grouped;
    }
}
