using Bridge.DeviceGateway.Errors;
using Bridge.Hil.Fixtures;

namespace Bridge.Hil.Drivers;

/// <summary>A generator that restarts assumes a load of 50 ohm again, and puts out twice what it is told and reads back.</summary>
public sealed class RestartWhileGoingSafeTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(Benches.Keysight)]
    [InlineData(Benches.Agilent)]
    public async Task Whenever_it_restarts_the_output_never_passes_the_safe_level(string driver)
    {
        await using var rig = await DriverRig.StartAsync(driver, "tcp", safeShare: 0.7);
        await rig.Instrument.MakeSafeAsync(Token);
        long messages = rig.Emulator.Messages;
        for (int moment = 0; moment < messages; moment++)
        {
            rig.Emulator.PowerCycle();
            RestartAfter(rig, moment);

            var failure = await Record.ExceptionAsync(() => rig.Instrument.MakeSafeAsync(Token));

            Assert.True(failure is null or InstrumentException, $"{failure}");
            Assert.InRange(rig.LevelsSince(0).Max(), 0, rig.Limits.Safe + 0.05);
        }
    }

    // The start swallows all commands up to the next query. That is answered, so that the test waits for no time-out.
    private static void RestartAfter(DriverRig rig, int messages)
    {
        bool starting = false;
        rig.Emulator.Interceptor = (message, execute) =>
        {
            if (messages-- == 0)
            {
                rig.Emulator.PowerCycle();
                starting = true;
            }

            starting &= !message.Contains('?', StringComparison.Ordinal);
            return starting ? "" : execute(message);
        };
    }
}
