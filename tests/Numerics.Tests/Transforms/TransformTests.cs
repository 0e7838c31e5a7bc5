using System.Numerics;
using Bridge.Numerics.Transforms;
using Bridge.Numerics.Vectors;
using MathNet.Numerics.IntegralTransforms;
using static Bridge.Numerics.Tests.Vectors.KernelTests;

namespace Bridge.Numerics.Tests.Transforms;

/// <summary>Every width that the processor has, against MathNet's FFT and sums of cosines.</summary>
public sealed class TransformTests
{
    public static TheoryData<int> Widths => Vectors.KernelTests.Widths;

    [Theory]
    [MemberData(nameof(Widths))]
    public void The_FFT_agrees_with_MathNet_and_comes_back(int width)
    {
        foreach (int length in new[] { 1, 2, 3, 4, 5, 8, 15, 16, 32, 36, 128 }.Select(vectors => vectors * width * width))
        {
            Complex[] input = Noise.Complexes(length, length);
            Complex[] expected = [.. input];
            Fourier.Forward(expected, FourierOptions.Matlab);
            var fft = new Fft(length, Of(width));
            var field = input.ToField();

            fft.Forward(field);
            Noise.AssertClose(Enumerable.Range(0, length).Select(at => expected[fft.FrequencyAt(at)]), field.ToArray(), 1e-10);
            fft.Inverse(field);
            Noise.AssertClose(input, field.ToArray().Select(value => value / length), 1e-14);

            // MathNet loses digits at lengths that are no power of two. The last point alone has a spectrum that is known exactly.
            var impulse = Field.Of(length, at => at == length - 1 ? 1 : 0);
            fft.Forward(impulse);
            Noise.AssertClose(
                Enumerable.Range(0, length).Select(at => Complex.FromPolarCoordinates(1, Math.Tau * fft.FrequencyAt(at) / length)),
                impulse.ToArray(), 1e-14);
        }
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void The_even_transform_gives_the_amplitude_of_each_cosine(int width)
    {
        var axis = new EvenAxis(192, 7, Of(width));
        var amplitudes = Noise.Complexes(axis.Count, 1);
        Complex Wave(double x) => amplitudes.Select((value, j) => value * Math.Cos((j + 0.5) * Math.Tau * x / 7)).Aggregate(Complex.Add);
        Complex[] samples =
            [.. Enumerable.Range(0, axis.Count).Select(i => Math.Sqrt(2.0 / axis.Count) * Wave(axis.PositionAt(i)) * axis.GaugeAt(i))];
        var field = samples.ToField();

        axis.ToMomentum(field);
        Noise.AssertClose(
            Enumerable.Range(0, axis.Count).Select(i => amplitudes[axis.WaveAt(i)] * axis.WavePhaseAt(i)), field.ToArray(), 1e-12);
        axis.ToPosition(field);
        Noise.AssertClose(samples, field.ToArray(), 1e-14);
    }
}
