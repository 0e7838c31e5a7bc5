namespace Bridge.Waveforms.Tables;

/// <summary>What a unit measures. Values are converted to the unit in each name.</summary>
internal enum Quantity
{
    Microseconds,
    Hertz,
    Volts,
    Amperes,
    Watts,
    Recoils,
    Fraction,

    /// <summary>Ten times the logarithm of a power, against any reference.</summary>
    Decibels,
}

/// <summary>A unit that a heading may state: ten to the power of <paramref name="Exponent"/> times its quantity's own.</summary>
internal sealed record Unit(Quantity Quantity, int Exponent)
{
    /// <summary>How many of the quantity's own unit it is.</summary>
    public double Factor => Math.Pow(10, Exponent);

    public static Unit? Find(string text) => Normalise(text) switch
    {
        "s" or "sec" or "secs" or "second" or "seconds" => new(Quantity.Microseconds, 6),
        "ms" or "msec" or "millisecond" or "milliseconds" => new(Quantity.Microseconds, 3),
        "us" or "usec" or "microsecond" or "microseconds" => new(Quantity.Microseconds, 0),
        "ns" or "nsec" or "nanosecond" or "nanoseconds" => new(Quantity.Microseconds, -3),
        "hz" => new(Quantity.Hertz, 0),
        "khz" => new(Quantity.Hertz, 3),
        "mhz" when text.Contains("MHz", StringComparison.Ordinal) => new(Quantity.Hertz, 6),
        "mhz" when text.Contains("mHz", StringComparison.Ordinal) => new(Quantity.Hertz, -3),
        "v" or "volt" or "volts" => new(Quantity.Volts, 0),
        "mv" or "millivolt" or "millivolts" => new(Quantity.Volts, -3),
        "uv" when text is not ("UV" or "uv") => new(Quantity.Volts, -6),
        "a" or "amp" or "amps" or "ampere" or "amperes" => new(Quantity.Amperes, 0),
        "ma" or "milliamps" => new(Quantity.Amperes, -3),
        "ka" => new(Quantity.Amperes, 3),
        "w" or "watt" or "watts" => new(Quantity.Watts, 0),
        "mw" => new(Quantity.Watts, -3),
        "uw" => new(Quantity.Watts, -6),
        "nw" => new(Quantity.Watts, -9),
        "db" or "dbm" or "dbw" or "dbc" => new(Quantity.Decibels, 0),
        "er" or "erec" or "recoils" => new(Quantity.Recoils, 0),
        "%" or "percent" => new(Quantity.Fraction, -2),
        _ => null,
    };

    /// <summary>Lower case and without punctuation. Letters that are not ASCII stay, so a garbled "µs" never passes for "s".</summary>
    public static string Normalise(string text)
    {
        var kept = new System.Text.StringBuilder();
        foreach (char character in text.Replace("Âµ", "u", StringComparison.Ordinal).ToLowerInvariant())
        {
            if (!char.IsWhiteSpace(character) && character is not ('_' or '-' or '/' or '.' or '(' or ')' or '[' or ']'))
            {
                kept.Append(character switch { 'µ' or 'μ' or 'Μ' => 'u', '₀' => '0', _ => character });
            }
        }

        return kept.ToString();
    }

    /// <summary>Removes the rounding error of a product that should be a short decimal, so that 0.0003 s is exactly 300 µs.</summary>
    public static double Tidy(double product)
    {
        double rounded = Math.Round(product * 1e6) / 1e6;
        return Math.Abs(rounded - product) <= 5e-16 * Math.Abs(product) ? rounded : product;
    }

    /// <summary>Converts in place.</summary>
    public double[] Convert(double[] values)
    {
        double factor = Math.Pow(10, Math.Abs(Exponent));
        for (int row = 0; Exponent != 0 && row < values.Length; row++)
        {
            values[row] = Tidy(Exponent > 0 ? values[row] * factor : values[row] / factor);
        }

        return values;
    }
}
