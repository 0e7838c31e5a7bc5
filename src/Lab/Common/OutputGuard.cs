using Bridge.Waveforms;

namespace Bridge.Lab.Common;

/// <summary>Keeps a workflow from writing over its own input.</summary>
internal static class OutputGuard
{
    /// <exception cref="InputException">One of the inputs is one of the outputs, under whatever name.</exception>
    public static void RequireUntouched(IEnumerable<string?> inputs, IEnumerable<string> outputs)
    {
        var replaced = outputs.Select(RealPath.Of).ToHashSet(StringComparer.OrdinalIgnoreCase);
        if (inputs.FirstOrDefault(input => input is not null && replaced.Contains(RealPath.Of(input))) is { } endangered)
        {
            throw new InputException(
                $"{endangered} would be replaced by the result, which must not overwrite it. Choose another folder with `Out`.");
        }
    }
}
