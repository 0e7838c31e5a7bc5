namespace Bridge.Reports.Plots;

/// <summary>Curves and points of any length. A value that an axis cannot show (NaN, or zero on a log axis) leaves a gap.</summary>
internal sealed class LinePlot(string title, string xLabel, string yLabel) : Plot(title, xLabel, yLabel)
{
    // Okabe and Ito's colours, which colour-blind readers can tell apart. Dashes tell the curves apart in grey.
    private static readonly string[] Colours = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
    private static readonly string[] Dashes = ["none", "70 35", "15 30", "100 30 15 30"];

    private readonly List<Series> _series = [];
    private readonly List<Guide> _guides = [];

    public bool LogX { get; init; }

    public bool LogY { get; init; }

    /// <summary>Straight between the points, in order of x. An empty name stays out of the legend.</summary>
    public LinePlot Line(string name, ReadOnlySpan<double> x, ReadOnlySpan<double> y) => Add(name, SeriesShape.Line, x, y);

    /// <summary>Each y holds until the next x, as an instrument plays it.</summary>
    public LinePlot Steps(string name, ReadOnlySpan<double> x, ReadOnlySpan<double> y) => Add(name, SeriesShape.Steps, x, y);

    public LinePlot Points(string name, ReadOnlySpan<double> x, ReadOnlySpan<double> y) => Add(name, SeriesShape.Points, x, y);

    /// <summary>A labelled horizontal line, which the axis stretches to include.</summary>
    public LinePlot Limit(string label, double y) => Add(new Guide(label, y, Upright: false));

    /// <summary>A labelled vertical line, which the axis stretches to include.</summary>
    public LinePlot Marker(string label, double x) => Add(new Guide(label, x, Upright: true));

    protected override void Draw(Svg svg)
    {
        int top = DrawLegend(svg);
        var frame = DrawFrame(svg, FitAxis(isX: true), FitAxis(isX: false), top, rightMargin: 22);
        for (int index = 0; index < _series.Count; index++)
        {
            svg.Add($"<path transform=\"scale(.1)\" {StyleOf(index)} d=\"{_series[index].Trace(frame, LogX, LogY)}\"/>");
        }

        foreach (var guide in _guides)
        {
            DrawGuide(svg, frame, guide);
        }
    }

    private static void DrawGuide(Svg svg, Frame frame, Guide guide)
    {
        const string Stroke = "stroke=\"#454c55\" stroke-dasharray=\"4 3\"";
        const string Halo = "fill=\"#454c55\" stroke=\"#fff\" stroke-width=\"3\" paint-order=\"stroke\"";
        string label = Svg.Shorten(guide.Label, 30);
        if (guide.Upright)
        {
            int x = (int)Math.Round(frame.PixelX(guide.Value));
            bool roomOnRight = x + Svg.WidthOf(label) + 4 < frame.Right;
            svg.Line(x, frame.Top, x, frame.Bottom, Stroke)
                .Text(
                    roomOnRight ? x + 4 : x - 4, frame.Bottom - 18, label, roomOnRight ? Halo : $"{Halo} text-anchor=\"end\"");
        }
        else
        {
            int y = (int)Math.Round(frame.PixelY(guide.Value));
            svg.Line(frame.Left, y, frame.Right, y, Stroke)
                .Text(frame.Right - 5, y < frame.Top + 18 ? y + 14 : y - 5, label, $"{Halo} text-anchor=\"end\"");
        }
    }

    private LinePlot Add(string name, SeriesShape shape, ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(y.Length, x.Length);
        _series.Add(new Series(name, shape, x.ToArray(), y.ToArray()));
        return this;
    }

    private LinePlot Add(Guide guide)
    {
        if (Axis.CanShow(guide.Value, guide.Upright ? LogX : LogY))
        {
            _guides.Add(guide);
        }

        return this;
    }

    private Axis FitAxis(bool isX)
    {
        double min = double.PositiveInfinity, max = double.NegativeInfinity;
        double padding = isX ? 0 : 0.05;
        foreach (var series in _series)
        {
            padding = isX && series.Shape == SeriesShape.Points ? 0.02 : padding;
            double[] values = isX ? series.X : series.Y;
            for (int index = 0; index < values.Length; index++)
            {
                if (Axis.CanShow(series.X[index], LogX) && Axis.CanShow(series.Y[index], LogY))
                {
                    (min, max) = (Math.Min(min, values[index]), Math.Max(max, values[index]));
                }
            }
        }

        foreach (var guide in _guides.FindAll(guide => guide.Upright == isX))
        {
            (min, max) = (Math.Min(min, guide.Value), Math.Max(max, guide.Value));
        }

        return new Axis(min, max, isX ? LogX : LogY, padding);
    }

    // The legend stands above the frame, where it hides no data. Returns the frame's top.
    private int DrawLegend(Svg svg)
    {
        const int Left = 62, RowHeight = 17, LastRow = 110;
        int x = Left, y = 39;
        for (int index = 0; index < _series.Count; index++)
        {
            string name = Svg.Shorten(_series[index].Name, 60);
            int width = 40 + Svg.WidthOf(name);
            (x, y) = name.Length > 0 && x > Left && x + width > Width ? (Left, y + RowHeight) : (x, y);
            if (name.Length > 0 && y <= LastRow)
            {
                string sample = _series[index].Shape == SeriesShape.Points
                    ? $"M{(x + 16) * 10} {(y - 4) * 10}h0"
                    : $"M{x * 10} {(y - 4) * 10}h220";
                svg.Add($"<path transform=\"scale(.1)\" {StyleOf(index)} d=\"{sample}\"/>").Text(x + 27, y, name);
                x += width;
            }
        }

        return Math.Min(y, LastRow) + 9;
    }

    // Lengths are in tenths of a pixel, as the paths are.
    private string StyleOf(int index)
    {
        string stroke = $"fill=\"none\" stroke=\"{Colours[index % Colours.Length]}\" stroke-linejoin=\"round\"";
        int curvesBefore = _series[..index].FindAll(series => series.Shape != SeriesShape.Points).Count;
        return _series[index].Shape == SeriesShape.Points
            ? $"{stroke} stroke-linecap=\"round\" stroke-width=\"{(_series[index].X.Length > 100 ? 25 : 65)}\""
            : $"{stroke} stroke-width=\"17\" stroke-dasharray=\"{Dashes[curvesBefore % Dashes.Length]}\"";
    }

    private sealed record Guide(string Label, double Value, bool Upright);
}
