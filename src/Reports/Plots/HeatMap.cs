namespace Bridge.Reports.Plots;

/// <summary>
/// A field over two rising axes, which may be uneven: <c>rows[j][i]</c> is its value at <c>x[i]</c>, <c>y[j]</c>.
/// Cells finer than a pixel are averaged. NaN is grey: use it for the phase where there are no atoms.
/// </summary>
internal sealed class HeatMap(
    string title, string xLabel, string yLabel, string valueLabel, double[] x, double[] y, IReadOnlyList<double[]> rows)
    : Plot(title, xLabel, yLabel)
{
    /// <summary>For a signed field such as phase: blue below zero, white at zero, orange above.</summary>
    public bool Diverging { get; init; }

    /// <summary>The ends of the colour scale, to give two maps the same one. By default they are those of the picture.</summary>
    public (double Min, double Max)? Range { get; init; }

    protected override void Draw(Svg svg)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(rows.Count, y.Length);
        const int MostColumns = 400, MostRows = 250;
        Axis xAxis = new(x[0], x[^1]), yAxis = new(y[0], y[^1]);
        int[] columns = CellsOfPixels(x, xAxis, MostColumns), lines = CellsOfPixels(y, yAxis, MostRows);
        double[] picture = Average(columns, lines);
        var scale = FitScale(picture);
        var palette = Diverging ? Palette.Diverging : Palette.Sequential;

        byte[] pixels = new byte[picture.Length];
        for (int index = 0; index < pixels.Length; index++)
        {
            pixels[index] = Palette.IndexOf(scale.Fraction(picture[index]));
        }

        var frame = DrawFrame(svg, xAxis, yAxis, top: 36, rightMargin: 66 + Math.Max(scale.LabelWidth, 28));
        svg.Image(frame.Box, Png.Encode(pixels, MostColumns, palette));
        DrawColourBar(svg, frame with { Y = scale, Left = frame.Right + 18, Right = frame.Right + 32 }, palette);
    }

    // For each pixel, the first and the last cell that it shows: those inside it, or else the nearest one.
    private static int[] CellsOfPixels(double[] positions, Axis axis, int pixels)
    {
        int[] cells = new int[2 * pixels];
        for (int pixel = 0, next = 0; pixel < pixels; pixel++)
        {
            int first = next;
            double end = axis.ValueAt((pixel + 1.0) / pixels), centre = axis.ValueAt((pixel + 0.5) / pixels);
            while (next < positions.Length && (positions[next] < end || pixel == pixels - 1))
            {
                next++;
            }

            int nearest = first == positions.Length || (first > 0 && centre - positions[first - 1] < positions[first] - centre)
                ? first - 1
                : first;
            (cells[2 * pixel], cells[(2 * pixel) + 1]) = next > first ? (first, next - 1) : (nearest, nearest);
        }

        return cells;
    }

    // Top line first, as images are stored.
    private double[] Average(int[] columns, int[] lines)
    {
        int width = columns.Length / 2, height = lines.Length / 2;
        double[] picture = new double[width * height];
        for (int line = 0; line < height; line++)
        {
            int start = (height - 1 - line) * width;
            if (line > 0 && lines[2 * line] == lines[(2 * line) - 2] && lines[(2 * line) + 1] == lines[(2 * line) - 1])
            {
                Array.Copy(picture, start + width, picture, start, width);
                continue;
            }

            for (int column = 0; column < width; column++)
            {
                picture[start + column] = Mean(lines[2 * line], lines[(2 * line) + 1], columns[2 * column], columns[(2 * column) + 1]);
            }
        }

        return picture;
    }

    private double Mean(int firstRow, int lastRow, int firstColumn, int lastColumn)
    {
        double sum = 0, count = 0;
        for (int row = firstRow; row <= lastRow; row++)
        {
            foreach (double value in rows[row].AsSpan(firstColumn, lastColumn - firstColumn + 1))
            {
                (sum, count) = double.IsFinite(value) ? (sum + value, count + 1) : (sum, count);
            }
        }

        return sum / count;
    }

    private Axis FitScale(double[] picture)
    {
        double min = double.PositiveInfinity, max = double.NegativeInfinity;
        foreach (double value in picture)
        {
            (min, max) = (value < min ? value : min, value > max ? value : max);
        }

        double extent = Math.Max(-min, max);
        return Range is var (low, high) ? new Axis(low, high) : Diverging ? new Axis(-extent, extent) : new Axis(min, max);
    }

    private void DrawColourBar(Svg svg, Frame bar, byte[] palette)
    {
        byte[] ramp = new byte[128];
        for (int index = 0; index < ramp.Length; index++)
        {
            ramp[index] = Palette.IndexOf(1 - ((index + 0.5) / ramp.Length));
        }

        svg.Image(bar.Box, Png.Encode(ramp, 1, palette));
        foreach (var (value, label) in bar.Y.Ticks)
        {
            int at = (int)Math.Round(bar.PixelY(value));
            svg.Line(bar.Right, at, bar.Right + 4, at, "stroke=\"#454c55\"").Text(bar.Right + 7, at + 4, label);
        }

        svg.UprightLabel(Width - 8, (bar.Top + bar.Bottom) / 2, valueLabel);
    }
}
