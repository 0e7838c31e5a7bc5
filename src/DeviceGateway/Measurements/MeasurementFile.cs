using Bridge.DeviceGateway.Errors;
using Bridge.Protos.V1;
using Bridge.Waveforms.Tables;

namespace Bridge.DeviceGateway.Measurements;

/// <summary>Reads a momentum distribution from a table. Its header must state the unit, since pixels would look just as good.</summary>
internal static class MeasurementFile
{
    private const string Header = "Give it the header momentum_hbar_k,signal.";

    public static Measurement Read(string path)
    {
        var table = TableReader.Read(path);
        var momentum = table.Columns.Where(column => IsMomentum(column.Heading)).ToList() is [var only]
            ? only
            : throw table.Error($"no one column is momentum in units of hbar k. {Header}");
        var others = table.Columns.Where(column => column != momentum).ToList();
        var signal = (others.Count == 1 ? others : others.FindAll(column => column.Heading.Name == "signal")) is [var one]
            ? one
            : throw table.Error($"no one column is the signal. {Header}");
        if (table.RowCount > RequestLimits.MeasurementPoints)
        {
            throw table.Error($"has {table.RowCount} rows, and a measurement takes {RequestLimits.MeasurementPoints}. Bin them.");
        }

        var points = table.Values(momentum).Zip(table.Values(signal)).OrderBy(point => point.First).ToList();
        return new Measurement
        {
            MomentumHbarK = { points.Select(point => point.First) },
            Signal = { points.Select(point => point.Second) },
            Source = Path.GetFileName(path),
        };
    }

    private static bool IsMomentum(Heading heading) =>
        string.Concat(
            heading.Text.ToLowerInvariant().Where(char.IsLetterOrDigit).Select(letter => letter is 'ħ' or 'ℏ' ? "hbar" : $"{letter}"))
            is "momentumhbark" or "momentuminhbark" or "phbark";
}
