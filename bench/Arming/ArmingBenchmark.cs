using System.Diagnostics;
using Bridge.Apparatus;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Client;
using Bridge.DeviceGateway.Links;
using Bridge.DeviceGateway.Options;
using Bridge.Lab.Simulated;
using Bridge.Waveforms;

namespace Bridge.Bench.Arming;

/// <summary>
/// From a client's upload request to an armed shot, with the lattice driver on a serial line paced at 115,200 baud, the coil behind
/// its agent and the journal on disk. Warm-ups are skipped. It takes a waveform file, and otherwise makes the demo's.
/// </summary>
internal static class ArmingBenchmark
{
    private const int Baud = 115_200;
    private const int Repeats = 5;

    public static async Task RunAsync(string[] args)
    {
        using var folder = new TempFolder();
        if (args.Length == 0)
        {
            ChildProcess.Run(ChildProcess.Becbridge, "demo", "--out", folder.Root).Succeeded();
        }

        var waveform = WaveformFile.Read(args.FirstOrDefault() ?? folder.PathOf("waveform.csv")).ToMessage();
        var apparatus = ApparatusFile.Load(Repository.Example("apparatus.toml"));
        double roundTripS = await BareRoundTripAsync(apparatus);
        PacedWire wire = null!;
        var bench = new BenchOptions { Wire = (device, port) => device == "lattice" ? wire = new PacedWire(port, Baud) : port };
        var gateway = new GatewayOptions(apparatus) { JournalPath = folder.PathOf("shots.db"), ProbeInterval = Timeout.InfiniteTimeSpan };
        await using var lab = await SimulatedLab.StartAsync(gateway, bench, CancellationToken.None);
        using var client = new GatewayClient(lab.Host.Url);
        await using var lease = await client.LeaseAsync("benchmark", wait: false, CancellationToken.None);

        async Task<Arming> ShootAsync()
        {
            var (before, start) = (wire.Count, Stopwatch.GetTimestamp());
            var upload = new Protos.V1.UploadShotRequest
            {
                RequestId = GatewayClient.NewRequestId(),
                LeaseId = lease.Id,
                Waveform = waveform,
            };
            long id = (await client.Rpc.UploadShotAsync(upload)).Shot.Id;
            await client.Rpc.ArmShotAsync(new() { RequestId = GatewayClient.NewRequestId(), LeaseId = lease.Id, ShotId = id });
            var arming = new Arming(
                Stopwatch.GetElapsedTime(start).TotalSeconds, wire.Count.Bytes - before.Bytes, wire.Count.Replies - before.Replies);
            await client.Rpc.TriggerShotAsync(new() { RequestId = GatewayClient.NewRequestId(), LeaseId = lease.Id, ShotId = id });
            await client.Rpc.AwaitShotAsync(new() { ShotId = id });
            return arming;
        }

        List<Arming> first = [await ShootAsync()], fresh = [], unchanged = [];
        for (int repeat = 0; repeat < Repeats; repeat++)
        {
            await client.AbortAsync("to start from the safe state.", CancellationToken.None);
            fresh.Add(await ShootAsync());
            unchanged.Add(await ShootAsync());
        }

        int entries = lab.Host.Core.GetShot(1).Tables.Single(table => table.Device == "lattice").Codes.Count;
        Console.WriteLine($"{entries} lattice entries. A bare round trip on the unpaced port takes {1000 * roundTripS:F2} ms.");
        Markdown.Header("Table", "Bytes", "Round trips", "These need (s)", "Request to armed (s)", "Ratio");
        foreach (var (name, runs) in new[] { ("First since the start", first), ("New", fresh), ("Unchanged", unchanged) })
        {
            var needed = new Measurement([.. runs.Select(run => (10.0 * run.Bytes / Baud) + (run.RoundTrips * roundTripS))]);
            var taken = new Measurement([.. runs.Select(run => run.Seconds)]);
            Markdown.Row(name, runs[0].Bytes, runs[0].RoundTrips, $"{needed.Median:F2}", taken, taken / needed);
        }
    }

    // The port and the emulator alone, with no driver.
    private static async Task<double> BareRoundTripAsync(ApparatusSettings apparatus)
    {
        await using var bench = await EmulatedBench.StartAsync(apparatus);
        await using var port = await LinkOpener.OpenAsync(LinkAddress.Parse(bench.LatticePort.Link.OriginalString), CancellationToken.None);
        var (reply, seconds) = (new byte[256], new double[100]);
        for (int trip = 0; trip < seconds.Length; trip++)
        {
            long start = Stopwatch.GetTimestamp();
            await port.WriteAsync("INFO\r\n"u8.ToArray());
            while (reply[await port.ReadAsync(reply) - 1] != '\n')
            {
            }

            seconds[trip] = Stopwatch.GetElapsedTime(start).TotalSeconds;
        }

        return new Measurement(seconds).Median;
    }

    private sealed record Arming(double Seconds, long Bytes, long RoundTrips);
}
