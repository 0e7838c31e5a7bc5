namespace Bridge.Lab.Tuning;

/// <summary>One fitted figure, with one standard deviation. What no file states has NaN for its value in the file.</summary>
internal sealed record FigureEstimate(string Name, double InFile, double Value, double Uncertainty);
