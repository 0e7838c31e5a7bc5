using Tomlyn.Syntax;

namespace Bridge.Waveforms;

/// <summary>Turns the parser's complaint into a remedy, for the slips that people make.</summary>
internal static class TomlSyntaxError
{
    public static InputException Explain(string text, string name, DocumentSyntax document)
    {
        var first = document.Diagnostics.Where(message => message.Kind == DiagnosticMessageKind.Error)
            .MinBy(message => message.Span.Start.Line)!;
        string line = text.Split('\n').ElementAtOrDefault(first.Span.Start.Line)?.Trim() ?? "";
        string cause = Spelling.Quote(first.Message.Split('\n')[0]).Trim('\'', '.');
        return new InputException(
            $"{name}, line {first.Span.Start.Line + 1}: {Spelling.Quote(line)} is not valid TOML ({cause}). {Remedy(line, first.Message)}");
    }

    private static string Remedy(string line, string complaint)
    {
        string value = line.Split('#')[0].Split('=', 2).ElementAtOrDefault(1)?.Trim() ?? "";
        return value switch
        {
            _ when complaint.Contains("already defined", StringComparison.Ordinal) => "Give each key and table only once.",
            _ when line.AsSpan().ContainsAny("“”„‘’") => "Use straight quotes (\").",
            _ when line.AsSpan().ContainsAny("−–") => "Use a plain minus sign (-).",
            _ when line.AsSpan().ContainsAny("\u00A0\u202F\u200B") => "Replace the no-break or invisible space with a plain one.",
            ['"', ..] when value.Contains('\\', StringComparison.Ordinal) => "Put text with backslashes in single quotes.",
            ['.', ..] or [.., '.'] => "Write a digit on each side of the decimal point.",
            [(>= '0' and <= '9') or '-' or '+', ..] when value.Contains(',', StringComparison.Ordinal) =>
                "Write numbers with a decimal point and no commas, as in 1500.5.",
            [(>= '0' and <= '9') or '-' or '+', ..] => "Write the bare number: its unit is in the key's name.",
            [var letter, ..] when char.IsLetter(letter) => "Put text in double quotes; true and false are lower case.",
            _ => "Write each line as key = value, or as [table]. Comments start with #.",
        };
    }
}
