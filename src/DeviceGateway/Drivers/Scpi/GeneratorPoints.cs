using System.Buffers.Binary;
using Bridge.Apparatus.Instruments;

namespace Bridge.DeviceGateway.Drivers.Scpi;

/// <summary>Steps as a generator stores them: one code per sample, with the last repeated up to the fewest points that it accepts.</summary>
internal sealed class GeneratorPoints(IReadOnlyList<Step> steps, int minPoints, int maxCode)
{
    private readonly int _samples = steps.Sum(step => step.Samples);

    public int Count => Math.Max(minPoints, _samples);

    private IEnumerable<Step> Padded => steps.Append(steps[^1] with { Samples = Count - _samples });

    /// <summary>The mean of a function of the points, which run from -1 to 1.</summary>
    public double Mean(Func<double, double> function) => Padded.Sum(step => function((double)step.Code / maxCode) * step.Samples) / Count;

    /// <summary>Two bytes a point, high byte first.</summary>
    public byte[] Encode()
    {
        byte[] bytes = new byte[2 * Count];
        int at = 0;
        foreach (var step in Padded)
        {
            for (int sample = 0; sample < step.Samples; sample++, at += 2)
            {
                BinaryPrimitives.WriteInt16BigEndian(bytes.AsSpan(at), (short)step.Code);
            }
        }

        return bytes;
    }
}
