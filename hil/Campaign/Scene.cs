using Bridge.Lab.Simulated;

namespace Bridge.Hil.Campaign;

/// <summary>Everything that takes part in one round.</summary>
internal sealed record Scene(
    EmulatedBench Bench, Installation Product, Injector Injector, Referee Referee, Clocks Clocks, Door? Door, Sabotage Sabotage);
