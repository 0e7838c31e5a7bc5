using System.Globalization;
using Tomlyn.Syntax;

namespace Bridge.Waveforms;

/// <summary>Changes single values of a TOML file. Every other character, comments and line endings included, stays as it was.</summary>
internal sealed class TomlEditor(string text, string name)
{
    private TomlFile _file = TomlFile.Parse(text, name);

    public string Text => _file.Text;

    private string NewLine => Text.Contains("\r\n", StringComparison.Ordinal) ? "\r\n" : "\n";

    /// <summary>The value as it will be written.</summary>
    public static double Round(double value, int digits) =>
        double.Parse(value.ToString($"E{digits - 1}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>Replaces the value, or adds the key at the end of its table.</summary>
    public TomlEditor Set(string table, string key, double value, int digits = 6) => Put(table, key, Format(value, digits));

    /// <summary>JSON's escapes are TOML's too.</summary>
    public TomlEditor Set(string table, string key, string text) =>
        Put(table, key, $"\"{System.Text.Json.JsonEncodedText.Encode(text, System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"");

    public TomlEditor Set(string table, string key, double[] values, int digits = 6)
    {
        var lines = values.Chunk(8).Select(line => $"    {string.Join(", ", line.Select(value => Format(value, digits)))},{NewLine}");
        return Put(table, key, $"[{NewLine}{string.Concat(lines)}]");
    }

    /// <summary>Removes the key if it is there. A comment on its line stays.</summary>
    public TomlEditor Remove(string table, string key)
    {
        if (_file.Table(table).SyntaxOf(key) is not { Parent: KeyValueSyntax pair } value)
        {
            return this;
        }

        _ = Header(table);
        int start = pair.Key!.Span.Start.Offset, end = EndOf(value), lineEnd = EndOfLine(end);
        string comment = Text[end..lineEnd].TrimStart(' ', '\t');
        return comment.StartsWith('#') ? Splice(start, lineEnd, comment) : Splice(Text.LastIndexOf('\n', start) + 1, lineEnd, "");
    }

    private static string Format(double value, int digits)
    {
        ArgumentOutOfRangeException.ThrowIfEqual(double.IsFinite(value), false, nameof(value));
        return Round(value, digits).ToString(CultureInfo.InvariantCulture).Replace('E', 'e');
    }

    private static int EndOf(ValueSyntax value) => value.Span.End.Offset + 1;

    private TomlEditor Put(string table, string key, string literal)
    {
        if (_file.Table(table).SyntaxOf(key) is { } value)
        {
            return Splice(value.Span.Start.Offset, EndOf(value), literal);
        }

        var header = Header(table);
        int at = EndOfLine(header.Items.LastOrDefault() is { } last ? EndOf(last.Value!) : header.CloseBracket!.Span.End.Offset);
        return Splice(at, at, $"{(Text[at - 1] == '\n' ? "" : NewLine)}{key} = {literal}{NewLine}");
    }

    private TableSyntaxBase Header(string table) =>
        _file.Document.Tables.FirstOrDefault(
            header => header.Name is { Key: BareKeySyntax bare, DotKeys.ChildrenCount: 0 } && bare.Key?.Text == table)
        ?? throw _file.Error(
            $"keys cannot be added to or removed from {table} as it is written. Write it as a table under a line [{table}].");

    private int EndOfLine(int offset) => Text.IndexOf('\n', offset) is >= 0 and int found ? found + 1 : Text.Length;

    private TomlEditor Splice(int start, int end, string replacement)
    {
        _file = TomlFile.Parse(string.Concat(Text.AsSpan(0, start), replacement, Text.AsSpan(end)), name);
        return this;
    }
}
