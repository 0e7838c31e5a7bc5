(string Name, string Description, Func<string[], Task> Run)[] benchmarks =
[
    ("solver", "The solver against C with FFTW and XMDS2: solver [steps] [optimize] [xmds] [scaling]."
        + " Against another build of becbridge: solver --beside PATH",
        Bridge.Bench.Solver.SolverBenchmark.RunAsync),
    ("lab", "Three-dimensional clouds: lab [optimize] [scaling] [xmds] [random]. Against another build: lab --beside PATH",
        Bridge.Bench.Solver.LabBenchmark.RunAsync),
    ("kernels", "The hand-written kernels against library calls, by BenchmarkDotNet", Bridge.Bench.Solver.KernelBenchmarks.RunAsync),
    ("tune", "Twenty-shot tunings: tune [seeds] [truths] [cigar] [misfit] [rival]", Bridge.Bench.Tuning.TuningBenchmark.RunAsync),
    ("tables", "Reading a million rows and ten million; refusing what is too large", Bridge.Bench.Tables.TableBenchmark.RunAsync),
    ("damage", "Claims and errors of each calibration on spoilt and clipped data", Bridge.Bench.Calibration.DamageBenchmark.RunAsync),
    ("calibrate", "Errors and coverage of the coil fit on noisy simulated traces", Bridge.Bench.Calibration.CalibrationBenchmark.RunAsync),
    ("faults", "The fault campaign: faults [SHOTS [FIRST_SEED [ONLY_FAULT]]], by default 10,000 shots",
        Bridge.Bench.FaultsBenchmark.RunAsync),
    ("replay", "One replay of 100 files against 100 replays of one", Bridge.Bench.ReplayBenchmark.RunAsync),
    ("arming", "From a request to an armed shot, against what the serial line allows", Bridge.Bench.Arming.ArmingBenchmark.RunAsync),
];

if (args.Length == 0 || Array.Find(benchmarks, benchmark => benchmark.Name == args[0]).Run is not { } run)
{
    Console.Error.WriteLine("Usage: dotnet run -c Release --project bench -- NAME");
    foreach (var (name, description, _) in benchmarks)
    {
        Console.Error.WriteLine($"  {name,-12} {description}");
    }

    return 2;
}

Console.WriteLine(Machine.Describe());
await run(args[1..]);
return 0;
