using System.Globalization;
using Bridge.Protos.V1;
using Bridge.Waveforms;

namespace Bridge.Lab.Replays;

/// <summary>Which shots of a journal to replay: those in a list such as <c>3,7-12</c>, or without one all that fired.</summary>
internal sealed class ShotSelection(string? list)
{
    private readonly (long First, long Last)[]? _ranges = list?.Split(',').Select(Range).ToArray();

    public bool Includes(Shot shot) => _ranges?.Any(range => shot.Id >= range.First && shot.Id <= range.Last) ?? shot.Fired == Fired.Yes;

    public override string ToString() => list ?? "that fired";

    private static (long, long) Range(string part)
    {
        long[] ends = [.. part.Split('-').Select(end => long.TryParse(end, CultureInfo.InvariantCulture, out long id) ? id : 0)];
        return ends is [> 0] or [> 0, > 0] && ends[0] <= ends[^1]
            ? (ends[0], ends[^1])
            : throw new InputException(
                $"`{nameof(ReplayOptions.Shots)}` cannot hold {Spelling.Quote(part)}. Give ids and ranges, such as 3,7-12.");
    }
}
