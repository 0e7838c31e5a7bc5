namespace Bridge.Waveforms;

/// <summary>The refusal that every stored format gives to a file from a later release.</summary>
internal static class FormatVersion
{
    public const string Key = "format_version";

    public static void Require(string name, long found, int supported)
    {
        if (found > supported)
        {
            throw new InputException(
                $"{name}: {Key} is {found}, so a newer version of becbridge wrote it; this one reads up to {supported}. Update becbridge.");
        }
    }
}
