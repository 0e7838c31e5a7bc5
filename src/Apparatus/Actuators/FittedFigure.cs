namespace Bridge.Apparatus.Actuators;

/// <summary>A figure of an actuator that shots can correct.</summary>
/// <param name="Name">Its name in results.</param>
/// <param name="InFile">What the apparatus file says.</param>
/// <param name="PriorWidth">One standard deviation of the logarithm of the factor, before any shot.</param>
/// <param name="ValueAt">Its value for any positive factor, where 1 means the file. Every factor gives something physical.</param>
internal sealed record FittedFigure(string Name, double InFile, double PriorWidth, Func<double, double> ValueAt);
