using Bridge.Apparatus.Instruments;

namespace Bridge.DeviceGateway.Agents;

/// <summary>What an agent asks of the program that runs it, and tells it.</summary>
internal sealed record AgentHooks
{
    /// <summary>Says in words that the agent's limits are out of date, or gives null. It then takes and arms no table.</summary>
    public Func<string?>? FindFileChange { get; init; }

    /// <summary>Told the table that sets the output and whether it has played, or null once the output is safe. It must be quick.</summary>
    public Action<Table?, bool>? LevelChanged { get; init; }
}
