namespace Bridge.Reports.Plots;

/// <summary>A figure with a title and two labelled axes. Put the unit in each label.</summary>
/// <remarks>
/// Plots are drawn here and not by a library because a report's cost counts in every run: in a fresh process OxyPlot, precompiled,
/// took 150 ms for six line plots and two heat maps, and it stores heat maps uncompressed.
/// </remarks>
internal abstract class Plot(string title, string xLabel, string yLabel)
{
    protected const int Width = 560;
    protected const int Height = 340;

    /// <summary>A remark under the figure in a report.</summary>
    public string? Caption { get; init; }

    /// <summary>A whole SVG document, which can also stand inside HTML.</summary>
    public string ToSvg()
    {
        var svg = new Svg(Width, Height, title);
        svg.Text(Width / 2, 20, Svg.Shorten(title, 64), "text-anchor=\"middle\" font-size=\"15\" font-weight=\"600\"");
        Draw(svg);
        return svg.Finish();
    }

    protected abstract void Draw(Svg svg);

    /// <summary>Draws grid, ticks and labels, and returns the area that they enclose.</summary>
    protected Frame DrawFrame(Svg svg, Axis x, Axis y, int top, int rightMargin)
    {
        var frame = new Frame(x, y, Left: 34 + Math.Max(y.LabelWidth, 28), top, Right: Width - rightMargin, Bottom: Height - 46);
        const string Grid = "stroke=\"#e3e6ea\"", Ink = "stroke=\"#454c55\"";
        int everyNth = 1 + (int)((x.LabelWidth + 8.0) * x.Ticks.Length / (frame.Right - frame.Left));
        for (int index = 0; index < x.Ticks.Length; index++)
        {
            int at = (int)Math.Round(frame.PixelX(x.Ticks[index].Value));
            svg.Line(at, frame.Top, at, frame.Bottom, Grid).Line(at, frame.Bottom, at, frame.Bottom + 4, Ink);
            if (index % everyNth == 0)
            {
                int half = Svg.WidthOf(x.Ticks[index].Label) / 2;
                svg.Text(Math.Min(at, Width - half), frame.Bottom + 18, x.Ticks[index].Label, "text-anchor=\"middle\"");
            }
        }

        foreach (var (value, label) in y.Ticks)
        {
            int at = (int)Math.Round(frame.PixelY(value));
            svg.Line(frame.Left, at, frame.Right, at, Grid).Line(frame.Left - 4, at, frame.Left, at, Ink);
            svg.Text(frame.Left - 7, at + 4, label, "text-anchor=\"end\"");
        }

        svg.Add($"<rect {frame.Box} fill=\"none\" {Ink}/>");
        svg.Text((frame.Left + frame.Right) / 2, Height - 9, Svg.Shorten(xLabel, 60), "text-anchor=\"middle\" font-size=\"13\"");
        svg.UprightLabel(16, (frame.Top + frame.Bottom) / 2, yLabel);
        return frame;
    }
}
