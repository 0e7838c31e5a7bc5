using Bridge.Apparatus.Lattice;
using Bridge.Waveforms;

namespace Bridge.Apparatus.Aom;

/// <summary>The keys of <c>[lattice]</c> that describe an AOM.</summary>
internal static class AomKeys
{
    public const string SaturationWord = "saturation_word";
    public const string SaturationDepth = "saturation_depth_er";
    public const string Words = "calibration_words";

    public static DepthCurve ReadCurve(TomlSection table) => table.Has(Words)
        ? DepthTableKeys.Read(table, Words, Bounds.NonNegative)
        : new SineSquaredCurve(table.Number(SaturationWord, Bounds.AtLeast(1)), table.Number(SaturationDepth, Bounds.Positive));
}
