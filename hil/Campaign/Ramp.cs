using Bridge.Waveforms;

namespace Bridge.Hil.Campaign;

/// <summary>Half a cosine in both columns.</summary>
/// <param name="DurationUs">How long it takes.</param>
/// <param name="Trap">K/K0 at the start, where 1 is 20 A.</param>
/// <param name="TrapChange">How much that changes.</param>
/// <param name="FirstDepth">S at the start, where 1 is 10 Er.</param>
/// <param name="LastDepth">S at the end.</param>
internal sealed record Ramp(double DurationUs, double Trap, double TrapChange, double FirstDepth, double LastDepth)
{
    private const int Rows = 21;

    /// <summary>The change is too steep for the supply, and the client is to play as much of it as the gateway accepts.</summary>
    public bool SeeksLimit { get; init; }

    public Waveform ToWaveform(double trapHz)
    {
        double[] rise = [.. Enumerable.Range(0, Rows).Select(row => Math.Pow(double.SinPi(row / (Rows - 1.0) / 2), 2))];
        return new Waveform(
            [.. Enumerable.Range(0, Rows).Select(row => DurationUs * row / (Rows - 1))],
            [.. rise.Select(share => Trap + (TrapChange * share))],
            [.. rise.Select(share => double.Lerp(FirstDepth, LastDepth, share))])
        {
            TrapHz = trapHz,
            DepthEr = 10,
        };
    }
}
