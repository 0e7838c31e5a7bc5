using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using Bridge.Lab.Common;
using Bridge.Optimizer.Ramps;
using Bridge.Optimizer.Solving;
using Bridge.Physics.Propagation;
using Bridge.Waveforms;

namespace Bridge.Lab.Optimizing;

/// <summary>A search's state on disk: JSON, with arrays as Base64 of little-endian doubles so that no bit is lost.</summary>
internal static class CheckpointFile
{
    public const string Name = "checkpoint.json";

    /// <summary>Version 2 adds "round". A checkpoint without one is still written as version 1.</summary>
    private const int Version = 2;
    private const int MaxBytes = 256 << 20;

    /// <param name="path">Where to write.</param>
    /// <param name="checkpoint">The state.</param>
    /// <param name="inputs">A digest of everything that decides the search's path.</param>
    public static void Write(string path, RampCheckpoint checkpoint, string inputs)
    {
        var solver = checkpoint.Solver;
        var json = new JsonObject
        {
            [FormatVersion.Key] = checkpoint.Round is null ? 1 : Version,
            ["inputs"] = inputs,
            ["earlier_iterations"] = checkpoint.EarlierIterations,
            ["patience"] = checkpoint.Patience,
            ["resolution"] = checkpoint.Resolution is { } sizes ? Pack(sizes.ToNumbers()) : null,
            ["values"] = Pack(solver.Values),
            ["history"] = Pack(solver.History),
            ["gain_factor"] = solver.GainFactor,
            ["sigma_factor"] = solver.SigmaFactor,
            ["polish_start"] = solver.PolishStart,
            ["curvature"] = Json.Array(solver.Curvature.Select(Pack)),
            ["open_step"] = solver.OpenStep is { } open ? Pack(open) : null,
        };
        if (checkpoint.Round is { } round)
        {
            json["round"] = new JsonObject
            {
                ["number"] = round.Number,
                ["anchor"] = Pack(round.Anchor),
                ["best"] = Pack(round.Best),
                ["history"] = Pack(round.History),
            };
        }

        AtomicFile.WriteText(path, JsonText.Format(json));
    }

    public static (RampCheckpoint Checkpoint, string Inputs) Read(string path)
    {
        try
        {
            var json = JsonNode.Parse(InputFile.ReadText(path, MaxBytes)) ?? throw new FormatException();
            JsonNode Field(string key) => json[key] ?? throw new FormatException();
            FormatVersion.Require(path, (long)Field(FormatVersion.Key), Version);
            double[] values = Unpack(Field("values"));
            double[] history = Unpack(Field("history"));
            CurvaturePair Pair(JsonNode? pair) => new(Unpack(pair?[0], values.Length), Unpack(pair?[1], values.Length));
            var solver = new SolverState(values, history.Length > 0 ? history : throw new FormatException())
            {
                GainFactor = (double)Field("gain_factor"),
                SigmaFactor = (double)Field("sigma_factor"),
                PolishStart = (int?)json["polish_start"],
                Curvature = [.. Field("curvature").AsArray().Select(Pair)],
                OpenStep = json["open_step"] is { } open ? Pair(open) : null,
            };
            var resolution = json["resolution"] is { } sizes ? Resolution.FromNumbers(Unpack(sizes)) : null;
            var checkpoint = new RampCheckpoint(solver, (int)Field("earlier_iterations"), resolution, (int)Field("patience"))
            {
                Round = json["round"] is { } round ? ReadRound(round, values.Length) : null,
            };
            return (checkpoint, (string)Field("inputs")!);
        }
        catch (Exception damage) when (damage is JsonException or FormatException or InvalidOperationException or ArgumentException)
        {
            throw new InputException($"{path}: the checkpoint is damaged. Start again without `Resume`.", damage);
        }
    }

    private static Round ReadRound(JsonNode round, int count)
    {
        double[] history = Unpack(round["history"]);
        int number = (int?)round["number"] is int known and >= 0 ? known : throw new FormatException();
        return new Round(number, Unpack(round["anchor"], count), Unpack(round["best"], history.Length > 0 ? count : 0), history);
    }

    private static JsonNode Pack(CurvaturePair pair) => new JsonArray(Pack(pair.Step), Pack(pair.GradientChange));

    private static JsonNode Pack(double[] values) => Convert.ToBase64String(MemoryMarshal.AsBytes(values.AsSpan()));

    private static double[] Unpack(JsonNode? text, int? count = null)
    {
        double[] values = MemoryMarshal.Cast<byte, double>(Convert.FromBase64String((string?)text ?? throw new FormatException()))
            .ToArray();
        return values.Length == (count ?? values.Length) && values.All(double.IsFinite) ? values : throw new FormatException();
    }
}
