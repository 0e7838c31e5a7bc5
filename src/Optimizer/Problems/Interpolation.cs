namespace Bridge.Optimizer;

/// <summary>How a control's values fill the time.</summary>
public enum Interpolation
{
    /// <summary>One value for each interval, constant across it, as in the paper.</summary>
    Steps,

    /// <summary>One value at each knot from 0 to T, joined by straight lines.</summary>
    Lines,
}
