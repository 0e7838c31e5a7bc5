using System.Diagnostics;
using Bridge.Waveforms;

namespace Bridge.Bench;

/// <summary>What <c>replay</c> gains by taking many files at once, with whole processes timed.</summary>
internal static class ReplayBenchmark
{
    private const int Files = 100;

    public static Task RunAsync(string[] args)
    {
        using var folder = new TempFolder();
        Waveform law = WaveformFile.Read(Repository.Example("law.csv"));
        for (int file = 0; file < Files; file++)
        {
            double gain = 1 + (1e-4 * file);
            double[] trap = [.. law.Trap.ToArray().Select(value => 1 + (gain * (value - 1)))];
            WaveformFile.Write(folder.PathOf($"{file}.csv"), new Waveform(law.TimeUs, trap, law.Lattice));
        }

        List<double> busyCores = [];
        double Replay(string path, List<double>? cores = null)
        {
            // The shell's report of its children's processor time, in seconds.
            ChildProcess run = ChildProcess.Run(new ProcessStartInfo("bash",
            [
                "-c", "TIMEFORMAT='%U %S'; time \"$@\"", "bash", ChildProcess.Becbridge, "replay", path, "--max-spread", "0.1",
                "--experiment", Repository.Example("paper.toml"), "--apparatus", Repository.Example("apparatus.toml"),
            ])
            { Environment = { ["LC_ALL"] = "C" } }).Succeeded();
            cores?.Add(run.Error.Trim().Split('\n')[^1].Split(' ').Sum(time => double.Parse(time, null)) / run.Seconds);
            return run.Seconds;
        }

        Measurement[] seconds = Contest.Run(3, () => Files * Replay(folder.PathOf("0.csv")), () => Replay(folder.Root, busyCores));
        Markdown.Header("Measure", "Median (range)");
        Markdown.Row($"{Files} times the replay of one file, s", seconds[0]);
        Markdown.Row($"One replay of {Files} files, s", seconds[1]);
        Markdown.Row("Gain", seconds[0] / seconds[1]);
        Markdown.Row("Cores kept busy", new Measurement([.. busyCores]));
        return Task.CompletedTask;
    }
}
