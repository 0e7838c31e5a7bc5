using System.Text;
using static Bridge.Reports.Plots.Markup;

namespace Bridge.Reports.Plots;

/// <summary>An SVG document in the making. It uses no style sheet and no ids, so it looks the same saved as in a page.</summary>
internal sealed class Svg
{
    private readonly StringBuilder _text = new();

    public Svg(int width, int height, string title)
    {
        Add($"<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width}"
            + $" {height}\" role=\"img\"");
        Add($" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"12\" fill=\"#1b1f24\"><title>{Escape(title)}</title>");
        Add($"<rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>");
    }

    /// <summary>A generous estimate of the width of a label, in pixels.</summary>
    public static int WidthOf(string text) => 7 * text.Length;

    public static string Shorten(string text, int longest) => text.Length > longest ? $"{text[..(longest - 1)]}…" : text;

    public Svg Add(string markup)
    {
        _text.Append(markup);
        return this;
    }

    public Svg Line(int x1, int y1, int x2, int y2, string style) => Add($"<path d=\"M{x1} {y1}L{x2} {y2}\" {style}/>");

    public Svg Text(int x, int y, string text, string style = "") => Add($"<text x=\"{x}\" y=\"{y}\" {style}>{Escape(text)}</text>");

    public Svg UprightLabel(int x, int y, string text) =>
        Text(x, y, Shorten(text, 44), $"text-anchor=\"middle\" font-size=\"13\" transform=\"rotate(-90 {x} {y})\"");

    public Svg Image(string box, byte[] png) =>
        Add($"<image {box} preserveAspectRatio=\"none\" href=\"data:image/png;base64,{Convert.ToBase64String(png)}\"/>");

    public string Finish() => Add("</svg>")._text.ToString();
}
