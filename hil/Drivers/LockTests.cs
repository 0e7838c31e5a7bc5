using Bridge.DeviceGateway.Drivers;
using Bridge.DeviceGateway.Errors;
using Bridge.Hil.Fixtures;
using Bridge.Simulator.Links;

namespace Bridge.Hil.Drivers;

/// <summary>Two computers, and one 33500.</summary>
public sealed class LockTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData("tcp")]
    [InlineData("mqtt")]
    public async Task A_second_computer_is_told_who_holds_the_generator_and_changes_nothing(string link)
    {
        await using var rig = await DriverRig.StartAsync(Benches.Keysight, link);
        await rig.ArmAsync(rig.TableOf(rig.Arch(20)));
        using var port = SecondComputer(rig);
        await using var second = rig.OpenAnother(port);

        foreach (var call in (Func<Task>[])[() => second.MakeSafeAsync(Token), () => second.UploadAsync(rig.TableOf(rig.Arch(9)), Token)])
        {
            var refusal = await Assert.ThrowsAsync<InstrumentException>(call);
            Assert.Equal(InstrumentFault.Taken, refusal.Fault);
            Assert.Contains("locked by LAN127.0.0.1", refusal.Message, StringComparison.Ordinal);
        }

        Assert.Equal(PlayState.Armed, await rig.Instrument.ReadStateAsync(Token));
        rig.SendEdge();
        rig.AssertPlayed(rig.Arch(20));
        Assert.Empty(rig.Rack.TakeIncidents());
    }

    [Fact]
    public async Task The_lock_ends_with_its_holders_connection()
    {
        await using var rig = await DriverRig.StartAsync(Benches.Keysight, "tcp");
        await rig.ArmAsync(rig.TableOf(rig.Arch(20)));
        using var port = SecondComputer(rig);
        await using var successor = rig.OpenAnother(port);
        await Assert.ThrowsAsync<InstrumentException>(() => successor.MakeSafeAsync(Token));

        // Disposing sends nothing, so the generator sees what it sees of a killed process.
        await rig.Instrument.DisposeAsync();
        await DriverRig.UntilAsync(() => rig.Emulator.Send("SYST:LOCK:OWN?\n").Contains("NONE", StringComparison.Ordinal));
        await successor.MakeSafeAsync(Token);

        Assert.Equal(0, rig.Emulator.Level);
    }

    [Fact]
    public async Task A_generator_whose_firmware_has_no_lock_is_driven_without_it()
    {
        await using var rig = await DriverRig.StartAsync(
            Benches.Keysight, "tcp", adjust: context => context with { ShortWait = TimeSpan.FromSeconds(1) });
        rig.Emulator.Interceptor = (message, execute) => execute(message.Replace("SYST:LOCK", "SYST:NONE", StringComparison.Ordinal));

        // An older error stands first in the queue.
        rig.Emulator.Send("SOUR1:VOLT:OFFS 99\n");
        await rig.Instrument.MakeSafeAsync(Token);
        await rig.ArmAsync(rig.TableOf(rig.Arch(20)));
        rig.SendEdge();

        rig.AssertPlayed(rig.Arch(20));
    }

    private static Endpoint SecondComputer(DriverRig rig)
    {
        var port = Endpoint.Tcp(rig.Emulator);
        port.Computer = "127.0.0.2";
        return port;
    }
}
