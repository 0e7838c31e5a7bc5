using Bridge.Waveforms.Tables;

namespace Bridge.Lab.Calibration;

/// <summary>Where one quantity of a fit came from.</summary>
/// <param name="Role">The quantity, such as time or signal.</param>
/// <param name="Number">Its column, counted from 1, or null if it has none.</param>
/// <param name="Heading">The column's heading, which may be empty.</param>
/// <param name="Unit">The unit that it was read in, or null if none is known.</param>
/// <param name="Remark">How it was converted or worked out, if it was.</param>
internal sealed record ColumnUse(string Role, int? Number, string Heading, string? Unit, string? Remark = null)
{
    public static ColumnUse Of(string role, TableColumn column) => new(role, column.Number, column.Heading.Text, column.Heading.UnitText);
}
