using System.Security.Cryptography;
using System.Text;
using Bridge.Lab.Common;
using Bridge.Reports.Plots;
using Bridge.Waveforms;
using static Bridge.Reports.Plots.Markup;

namespace Bridge.Reports.Layout;

/// <summary>
/// One offline HTML page. Blocks appear in the order added, all text is escaped, and the same blocks give the same bytes.
/// </summary>
internal sealed class Report(string title, Verdict verdict)
{
    private readonly StringBuilder _body = new();

    /// <summary>Loads the drawing, compression and hashing code on another core, while the caller computes what to report.</summary>
    public static void WarmUp() => new Thread(() =>
    {
        double[] ends = [0, 1];
        new Report("", new Verdict(Tone.Good, "")).Table([Convert.ToHexStringLower(SHA256.HashData([]))])
            .Figures(new LinePlot("", "", "") { LogY = true }.Line("", ends, ends), new HeatMap("", "", "", "", ends, ends, [ends, ends]))
            .ToHtml();
    })
    { IsBackground = true }.Start();

    public Report Section(string heading) => Add($"<h2>{Escape(heading)}</h2>");

    public Report Text(string paragraph) => Add($"<p>{Escape(paragraph)}</p>");

    public Report Warning(string paragraph) => Add($"<p class=\"note Caution\"><strong>Warning:</strong> {Escape(paragraph)}</p>");

    public Report Warnings(IEnumerable<string> paragraphs) => paragraphs.Aggregate(this, (report, paragraph) => report.Warning(paragraph));

    /// <summary>Figures side by side, as many as fit. Nulls are left out.</summary>
    public Report Figures(params Plot?[] plots)
    {
        Add("<div class=\"figures\">");
        foreach (var plot in plots)
        {
            if (plot is not null)
            {
                string caption = plot.Caption is null ? "" : $"{Escape(plot.Caption)} ";
                Add($"<figure>{plot.ToSvg()}<figcaption>{caption}<button type=\"button\">Save as SVG</button></figcaption></figure>");
            }
        }

        return Add("</div>");
    }

    public Report Table(string[] headings, params IEnumerable<string[]> rows)
    {
        Add("<table>");
        AddRow("th", headings);
        foreach (string[] row in rows)
        {
            AddRow("td", row);
        }

        return Add("</table>");
    }

    /// <summary>Text shown as it is, such as an input file, folded away under its name.</summary>
    public Report Listing(string name, string text)
    {
        const int LongestListing = 50_000;
        string shown = text.Length > LongestListing ? $"{text[..LongestListing]}\n(cut short)" : text;
        return Add($"<details><summary>{Escape(name)}</summary><pre>{Escape(shown)}</pre></details>");
    }

    /// <summary>The closing section: the program's version, and each input file's name and hash. Null paths are left out.</summary>
    public Report Provenance(params (string Role, string? Path)[] inputs)
    {
        List<string[]> rows = [["Program", $"{Product.Name} {Product.Version}", ""]];
        foreach (var (role, path) in inputs)
        {
            if (path is not null)
            {
                rows.Add([role, Path.GetFileName(path), HashOf(path)]);
            }
        }

        return Section("Provenance").Table(["Input", "Name", "SHA-256"], rows);
    }

    public string ToHtml()
    {
        var figures = new StringBuilder();
        foreach (var (name, value, remark) in verdict.Figures)
        {
            figures.Append("<div><dt>").Append(Escape(name)).Append("</dt><dd class=\"value\">").Append(Escape(value))
                .Append("</dd><dd>").Append(Escape(remark ?? "")).Append("</dd></div>");
        }

        // The sign says what the colour does, for readers who cannot tell the colours apart.
        var (style, sign) = verdict.Tone switch { Tone.Good => ("Good", "✓"), Tone.Caution => ("Caution", "!"), _ => ("Bad", "✗") };
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy"
                content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
            <title>{Escape(title)}</title>
            <style>{Resource("report.css")}</style>
            </head>
            <body><main>
            <h1>{Escape(title)}</h1>
            <section class="note verdict {style}"><p><strong>{sign}</strong> {Escape(verdict.Words)}</p><dl>{figures}</dl></section>
            {_body}</main>
            <script>{Resource("report.js")}</script>
            </body>
            </html>

            """;
    }

    // An input that came from a text or a pipe cannot be read again.
    private static string HashOf(string path)
    {
        using var content = File.Exists(path) ? InputFile.Open(path) : null;
        return content is { CanSeek: true } ? Convert.ToHexStringLower(SHA256.HashData(content)) : "";
    }

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(Report).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    private void AddRow(string tag, string[] cells) =>
        Add($"<tr>{string.Concat(cells.Select(cell => $"<{tag}>{Escape(cell)}</{tag}>"))}</tr>");

    private Report Add(string html)
    {
        _body.Append(html).Append('\n');
        return this;
    }
}
