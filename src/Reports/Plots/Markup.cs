using System.Text;

namespace Bridge.Reports.Plots;

/// <summary>Keeps users' text as text in HTML and SVG.</summary>
internal static class Markup
{
    /// <summary>Safe between tags and in a quoted attribute. Characters that XML forbids become U+FFFD.</summary>
    public static string Escape(string text)
    {
        var escaped = new StringBuilder(text.Length);
        foreach (var rune in text.EnumerateRunes())
        {
            escaped.Append(rune.Value switch
            {
                '&' => "&amp;",
                '<' => "&lt;",
                '>' => "&gt;",
                '"' => "&quot;",
                '\'' => "&#39;",
                (< ' ' and not ('\n' or '\t')) or 0xFFFE or 0xFFFF => "\uFFFD",
                _ => rune.ToString(),
            });
        }

        return escaped.ToString();
    }
}
