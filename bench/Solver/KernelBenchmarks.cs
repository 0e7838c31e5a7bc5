using System.Numerics;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Bridge.Numerics.Threading;
using Bridge.Numerics.Transforms;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Bands;
using MathNet.Numerics.IntegralTransforms;

namespace Bridge.Bench.Solver;

/// <summary>Each hand-written kernel beside the library call that it replaces, on 2,048 points.</summary>
[MemoryDiagnoser]
[GroupBenchmarksBy(BenchmarkLogicalGroupRule.ByCategory)]
public class KernelBenchmarks
{
    private const int Points = 2048;

    private readonly PeriodicAxis _periodic = new(Points, 3);
    private readonly EvenAxis _even = new(Points / 2, 3);
    private readonly Field _field = Field.Of(Points, i => Math.Sin(i));
    private readonly Field _half = Field.Of(Points / 2, i => Math.Sin(i));
    private readonly Complex[] _values = [.. Enumerable.Range(0, Points).Select(i => new Complex(Math.Sin(i), 0))];
    private readonly Column _shape = Column.Of(Points, i => Math.Cos(i));
    private readonly double[] _momenta = [.. Enumerable.Range(-8, 16).Select(m => 0.3 + (2 * m))];
    private readonly Field[] _rows = Field.Rows(2, Points);
    private readonly Field _periodicUnit;
    private readonly Field _evenUnit;

    public KernelBenchmarks()
    {
        _periodicUnit = _periodic.Response(_ => 1);
        _evenUnit = _even.Response(_ => 1);
    }

    public static Task RunAsync(string[] args)
    {
        BenchmarkRunner.Run<KernelBenchmarks>(
            DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance)), args);
        return Task.CompletedTask;
    }

    [Benchmark(Baseline = true)]
    [BenchmarkCategory("FFT and back")]
    public void MathNetFft()
    {
        Fourier.Forward(_values);
        Fourier.Inverse(_values);
    }

    [Benchmark]
    [BenchmarkCategory("FFT and back")]
    public void Drift() => _periodic.Filter(_field, _periodicUnit);

    [Benchmark]
    [BenchmarkCategory("FFT and back")]
    public void EvenDrift() => _even.Filter(_half, _evenUnit);

    [Benchmark(Baseline = true)]
    [BenchmarkCategory("Potential")]
    public void PlainKick()
    {
        var shape = _shape.Values;
        for (int i = 0; i < Points; i++)
        {
            var (sin, cos) = Math.SinCos((0.2 * shape[i]) + (0.1 * Amplitudes.Norm(_values[i])));
            _values[i] *= new Complex(cos, -sin);
        }
    }

    [Benchmark]
    [BenchmarkCategory("Potential")]
    public void VectorKick() => _periodic.Kernels.Apply(_field, new Kick(0.1, 0.1, 0, 0.1), _shape, _shape);

    [Benchmark(Baseline = true)]
    [BenchmarkCategory("Lowest band")]
    public double Eigensolver() => BlochBands.LowestState(10, _momenta).EnergyEr;

    [Benchmark]
    [BenchmarkCategory("Lowest band")]
    public double Newton() => Dispersion.LowestEnergyEr(10, _momenta[8]);

    [Benchmark(Baseline = true)]
    [BenchmarkCategory("Two cores")]
    public void ParallelFor() => Parallel.For(0, 2, StepRow);

    [Benchmark]
    [BenchmarkCategory("Two cores")]
    public void CrewShare() => Crew.Share(2 * Points, (part, parts) =>
    {
        for (int row = part; row < 2; row += parts)
        {
            StepRow(row);
        }
    });

    private void StepRow(int row)
    {
        for (int step = 0; step < 4; step++)
        {
            _periodic.Filter(_rows[row], _periodicUnit);
        }
    }
}
