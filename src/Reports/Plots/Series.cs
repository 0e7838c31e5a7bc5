using System.Text;

namespace Bridge.Reports.Plots;

internal enum SeriesShape
{
    Line,
    Steps,
    Points,
}

/// <summary>The data of one curve, and its SVG path, whose size is bounded by the pixels and not by the data.</summary>
internal sealed record Series(string Name, SeriesShape Shape, double[] X, double[] Y)
{
    /// <summary>The path, in tenths of a pixel.</summary>
    public string Trace(Frame frame, bool logX, bool logY)
    {
        bool Shown(int index) => Axis.CanShow(X[index], logX) && Axis.CanShow(Y[index], logY);
        var path = new StringBuilder();
        if (Shape == SeriesShape.Points)
        {
            TracePoints(path, frame, Shown);
        }
        else
        {
            TraceCurve(path, frame, Shown);
        }

        return path.ToString();
    }

    // One dot for each small square that holds any point.
    private void TracePoints(StringBuilder path, Frame frame, Func<int, bool> shown)
    {
        int cell = X.Length > 10_000 ? 3 : 1;
        bool[] taken = new bool[(frame.Right + 1) * (frame.Bottom + 1)];
        for (int index = 0; index < X.Length; index++)
        {
            if (shown(index))
            {
                ref bool square =
                    ref taken[((int)frame.PixelX(X[index]) / cell * (frame.Bottom + 1)) + ((int)frame.PixelY(Y[index]) / cell)];
                if (!square)
                {
                    square = true;
                    Append(path, frame, 'M', index).Append("h0");
                }
            }
        }
    }

    // Each column of pixels keeps its first, lowest, highest and last point, so a spike of one sample is still drawn.
    private void TraceCurve(StringBuilder path, Frame frame, Func<int, bool> shown)
    {
        bool penDown = false;
        for (int first = 0, next; first < X.Length; first = next)
        {
            next = first + 1;
            if (!shown(first))
            {
                penDown = false;
                continue;
            }

            int column = (int)frame.PixelX(X[first]), lowest = first, highest = first, last = first;
            for (; next < X.Length && (!double.IsFinite(X[next]) || (int)frame.PixelX(X[next]) == column); next++)
            {
                if (shown(next))
                {
                    (lowest, highest, last) = (Y[next] < Y[lowest] ? next : lowest, Y[next] > Y[highest] ? next : highest, next);
                }
            }

            int[] kept = [first, Math.Min(lowest, highest), Math.Max(lowest, highest), last];
            for (int index = 0; index < kept.Length; index++)
            {
                if (index == 0 || kept[index] != kept[index - 1])
                {
                    Append(path, frame, !penDown ? 'M' : Shape == SeriesShape.Steps ? 'H' : 'L', kept[index]);
                    penDown = true;
                }
            }

            penDown = last == next - 1;
        }
    }

    private StringBuilder Append(StringBuilder path, Frame frame, char command, int index) => path
        .Append(command).Append((int)Math.Round(10 * frame.PixelX(X[index])))
        .Append(command == 'H' ? 'V' : ' ').Append((int)Math.Round(10 * frame.PixelY(Y[index])));
}
