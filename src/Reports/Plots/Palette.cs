namespace Bridge.Reports.Plots;

/// <summary>Colour scales that colour-blind readers can read, as 256 RGB triples. The last is the grey of a missing value.</summary>
internal static class Palette
{
    private const int Missing = 255;

    /// <summary>Viridis, whose lightness rises evenly.</summary>
    public static byte[] Sequential { get; } = Blend(
        [0x440154, 0x472D7B, 0x3B528B, 0x2C728E, 0x21918C, 0x28AE80, 0x5EC962, 0xADDC30, 0xFDE725]);

    public static byte[] Diverging { get; } = Blend([0x08306B, 0x2B7BBA, 0x9CC9E4, 0xFFFFFF, 0xFDBE85, 0xE2610C, 0x7F2704]);

    public static byte IndexOf(double fraction) =>
        double.IsNaN(fraction) ? (byte)Missing : (byte)((Math.Clamp(fraction, 0, 1) * (Missing - 1)) + 0.5);

    private static byte[] Blend(int[] anchors)
    {
        byte[] colours = new byte[3 * (Missing + 1)];
        for (int index = 0; index < Missing; index++)
        {
            double position = index * (anchors.Length - 1.0) / (Missing - 1);
            int below = Math.Min((int)position, anchors.Length - 2);
            for (int channel = 0; channel < 3; channel++)
            {
                int shift = 16 - (8 * channel), from = (anchors[below] >> shift) & 0xFF, to = (anchors[below + 1] >> shift) & 0xFF;
                colours[(3 * index) + channel] = (byte)Math.Round(from + ((position - below) * (to - from)));
            }
        }

        colours[^1] = colours[^2] = colours[^3] = 0xC4;
        return colours;
    }
}
