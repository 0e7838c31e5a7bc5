namespace Bridge.Simulator.Instruments;

/// <summary>One connection to an instrument.</summary>
/// <param name="computer">The address that it comes from.</param>
internal sealed class Session(string computer)
{
    public const string ThisComputer = "127.0.0.1";

    public string Computer => computer;
}
