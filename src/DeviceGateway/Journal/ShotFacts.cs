using System.Globalization;
using Bridge.DeviceGateway.Api;
using Bridge.Protos.V1;

namespace Bridge.DeviceGateway.Journal;

/// <summary>What every export says of a shot and of its tables, under the same names.</summary>
internal static class ShotFacts
{
    /// <summary>Each value is a string, a long or a double.</summary>
    public static IReadOnlyList<(string Name, Func<ShotRecord, object> Of)> Fields { get; } =
    [
        ("shot", record => record.Shot.Id),
        ("time", record => record.Shot.CreateTime.ToDateTime().ToString("O", CultureInfo.InvariantCulture)),
        ("state", record => record.Shot.State.Word()),
        ("fired", record => record.Shot.Fired.Word()),
        ("reason", record => record.Shot.Reason),
        ("label", record => record.Shot.Label),
        ("owner", record => record.Shot.Owner),
        ("end", record => record.Shot.Options.Ending.Word()),
        ("hold_ms", record => record.Shot.Options.HoldMs),
        ("uncompensated", record => record.Shot.Options.Uncompensated ? 1L : 0L),
        ("simulated", record => record.Shot.Simulated ? 1L : 0L),
        ("trap_hz", record => record.Waveform.TrapHz),
        ("depth_er", record => record.Waveform.DepthEr),
    ];

    /// <summary>When each step starts after the trigger, its code, and its level in the table's unit.</summary>
    public static (string Name, double[] Values)[] Columns(Table table)
    {
        long sample = 0;
        return
        [
            ("time_us", [.. table.Samples.Select(samples => Math.Round(((sample += samples) - samples) * table.SampleUs, 3))]),
            ("samples", [.. table.Samples.Select(samples => (double)samples)]),
            ("code", [.. table.Codes.Select(code => (double)code)]),
            (table.Unit == "V" ? "volts" : table.Unit, [.. table.Codes.Select(code => table.Offset + (table.Scale * code))]),
        ];
    }

    public static (string Name, double[] Values)[] Columns(Measurement measurement) =>
        [("momentum_hbar_k", [.. measurement.MomentumHbarK]), ("signal", [.. measurement.Signal])];

    public static (string Name, double[] Values)[] Columns(Waveform waveform) =>
        [("time_us", [.. waveform.TimeUs]), ("K_over_K0", [.. waveform.Trap]), ("S", [.. waveform.Lattice])];
}
