namespace Bridge.Testing;

/// <summary>What befalls a measurement.</summary>
internal enum Damage
{
    None,

    /// <summary>No harm, but rounded as by an 8-bit scope on which the signal fills 40 to 90% of the screen.</summary>
    EightBits,

    /// <summary>Up to 2% of the points, and at least one: spikes of any size, dropouts, overloads and NaN, apart or in a burst.</summary>
    Spoilt,

    /// <summary>Up to 10% of the signal's range, at its top or bottom.</summary>
    Clipped,
}

/// <summary>Does seeded damage to a series of readings.</summary>
internal static class Damaging
{
    public static double Between(this Random random, double least, double most) => double.Lerp(least, most, random.NextDouble());

    /// <summary>As likely in one decade as in another.</summary>
    public static double Across(this Random random, double least, double most) => least * Math.Pow(most / least, random.NextDouble());

    /// <summary>The range from <paramref name="low"/> to <paramref name="high"/> is that of the signal without its noise.</summary>
    public static double[] Apply(this Damage damage, double[] values, double low, double high, Random random)
    {
        double range = high - low;
        switch (damage)
        {
            case Damage.EightBits:
                double step = range / (256 * random.Between(0.4, 0.9));
                double zero = step * random.NextDouble();
                return Array.ConvertAll(values, value => zero + (step * Math.Round((value - zero) / step)));
            case Damage.Clipped:
                double cut = range * random.Between(0, 0.1);
                bool atTop = random.Next(2) == 0;
                return Array.ConvertAll(values, value => atTop ? Math.Min(value, high - cut) : Math.Max(value, low + cut));
            case Damage.Spoilt:
                return Spoil([.. values], range, random);
            default:
                return values;
        }
    }

    private static double[] Spoil(double[] values, double range, Random random)
    {
        int count = random.Next(1, Math.Max(1, values.Length / 50) + 1);
        int room = values.Length - count;
        var places = random.Next(6) switch
        {
            0 => Enumerable.Range(0, count),
            1 => Enumerable.Range(room, count),
            2 => Enumerable.Range(random.Next(room), count),
            _ => Enumerable.Range(0, count).Select(_ => random.Next(values.Length)),
        };
        int sharedKind = random.Next(12);
        foreach (int place in places)
        {
            values[place] = (sharedKind < 6 ? sharedKind : random.Next(6)) switch
            {
                0 => 0,
                1 => 9.9e37,
                2 => double.NaN,
                3 => values[place] - (range * random.Across(0.01, 3)),
                _ => values[place] + (range * random.Across(0.01, 3)),
            };
        }

        return values;
    }
}
