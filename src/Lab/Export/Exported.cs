using System.Text;
using Bridge.Lab.Common;

namespace Bridge.Lab.Export;

/// <summary>The files of one export, and the samples that the sequencer will make of them.</summary>
internal sealed record Exported(SequencerShot Played, params (string Name, string Text)[] Files)
{
    /// <summary>Fills the <c>${name}</c> places of an embedded Python template.</summary>
    public static string Fill(string template, SequencerShot shot, params (string Name, FormattableString Value)[] values)
    {
        using var reader = new StreamReader(typeof(Exported).Assembly.GetManifestResourceStream($"Bridge.Lab.Export.{template}")!);
        var text = new StringBuilder(reader.ReadToEnd());
        foreach (var (name, value) in values)
        {
            text.Replace($"${{{name}}}", FormattableString.Invariant(value));
        }

        string origin = $"{Product.Name} {Product.Version} from {Harmless(shot.Name)} and {Harmless(shot.Apparatus.Name)}";
        return text.Replace("${origin}", origin).ToString();
    }

    /// <summary>The lines of a Python list.</summary>
    public static string List<T>(IEnumerable<T> values) =>
        string.Join(
            '\n',
            values.Chunk(10).Select(line => $"    {string.Join(", ", line.Select(value => FormattableString.Invariant($"{value}")))},"));

    // A file's name stands in a comment, and must not become code or an encoding declaration.
    private static string Harmless(string path) =>
        string.Concat(Path.GetFileName(path).Select(letter => char.IsAsciiLetterOrDigit(letter) || ".-_ ".Contains(letter) ? letter : '?'));
}
