namespace Bridge.Apparatus.Actuators;

/// <summary>The way back to the first row.</summary>
internal static class SmoothReturn
{
    /// <summary>Half a cosine in the given number of steps. The last is exactly <paramref name="to"/>.</summary>
    public static IEnumerable<double> Levels(double from, double to, int steps) =>
        Enumerable.Range(1, steps).Select(step => to + ((from - to) * (1 + double.CosPi((double)step / steps)) / 2));
}
