using Bridge.Apparatus;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Options;
using Bridge.DeviceGateway.Tests.Rigs;
using Bridge.Protos.V1;
using Microsoft.Extensions.Time.Testing;

namespace Bridge.DeviceGateway.Tests.Shots;

/// <summary>No instrument goes unwatched, at any point of a shot.</summary>
public sealed class WatchingTests
{
    // Only a gateway that never notices takes this long.
    private static readonly TimeSpan Never = TimeSpan.FromSeconds(40);

    private static readonly ApparatusSettings Patient =
        Samples.Apparatus with { Shot = Samples.Apparatus.Shot with { TriggerTimeoutS = 86_400, HoldTimeoutS = 86_400 } };

    [Theory]
    [InlineData("lattice", "state")]
    [InlineData("coil", "state")]
    [InlineData("coil", "arm")]
    public async Task A_second_of_silence_from_one_instrument_disarms_the_other(string silent, string call)
    {
        var links = new FakeTimeProvider();
        var apparatus = Patient with { Shot = Patient.Shot with { ExternalTrigger = true } };
        await using var rig = await Rig.StartAsync(options => options with
        {
            Apparatus = apparatus with { Trap = apparatus.Coil with { Link = new Uri("tcp://127.0.0.1:1") } },
            Drivers = options.Drivers with { LinkClock = links },
            ArmedSilence = new GatewayOptions(apparatus).ArmedSilence,
        });
        var (lost, other) = silent == "coil" ? (rig.Coil, rig.Lattice) : (rig.Lattice, rig.Coil);
        long id = call == "arm" ? await rig.UploadAsync() : await rig.ArmedAsync();
        var asked = new TaskCompletionSource();
        var cableBack = new TaskCompletionSource();
        lost.Before = (name, _) =>
        {
            if (name == call)
            {
                asked.TrySetResult();
            }

            return asked.Task.IsCompleted ? cableBack.Task : Task.CompletedTask;
        };
        var arming = call == "arm" ? rig.ArmAsync(id) : Task.CompletedTask;
        await rig.PassTimeAsync(() => asked.Task.IsCompleted, stepS: 0.1);

        try
        {
            links.Advance(TimeSpan.FromSeconds(1.01));
            await rig.UntilAsync(status => status.Devices.Any(device => device.Output == OutputState.Safe)).WaitAsync(Never, Rig.Token);
            other.Edge();
            Assert.Equal((true, 0), (other.IsSafe, other.Plays));
        }
        finally
        {
            cableBack.SetResult();
        }

        var shot = await rig.EndAsync(id);
        Assert.Equal((ShotState.Faulted, Fired.Unknown), (shot.State, shot.Fired));
        Assert.StartsWith($"The {silent} failed: It said nothing for 1", shot.Reason, StringComparison.Ordinal);
        await Record.ExceptionAsync(() => arming);
    }

    [Theory]
    [InlineData("the other's upload")]
    [InlineData("the wait for arming")]
    [InlineData("a long table")]
    public async Task A_link_that_is_cut_is_noticed_during(string time)
    {
        var hardware = new FakeTimeProvider();
        await using var rig = await Rig.StartAsync(
            options => options with { Apparatus = Patient, Drivers = options.Drivers with { Clock = hardware } });
        Task reached = rig.Lattice.HangAt(time == "the other's upload" ? "upload" : "");
        var upload = rig.UploadAsync();
        await (time == "the other's upload" ? reached : upload);
        if (time == "a long table")
        {
            var arming = rig.ArmAsync(await upload);
            while (!arming.IsCompleted)
            {
                hardware.Advance(TimeSpan.FromMilliseconds(5));
                await Task.Delay(1, Rig.Token);
            }

            await rig.TriggerAsync(await upload);
        }

        rig.Coil.FailAt("state", "safe", "connect");
        var noticed = rig.UntilAsync(status => status.Devices[0] is { Connected: false, Output: OutputState.Unknown });

        await rig.PassTimeAsync(noticed.WaitAsync(Never, Rig.Token), stepS: 0.1);
        Assert.Equal(ShotState.Faulted, (await rig.EndAsync(1)).State);
        Assert.True(rig.Lattice.IsSafe);
        await Record.ExceptionAsync(() => upload);
    }

    [Fact]
    public async Task An_output_that_stops_answering_is_unknown_at_once_and_is_still_sent_its_safe_level()
    {
        await using var rig = await Rig.StartAsync(options => options with { ProbeInterval = TimeSpan.FromSeconds(2) });
        await rig.PlayAsync();
        var safeSent = new TaskCompletionSource();
        var givenUp = new TaskCompletionSource();
        rig.Coil.Before = async (call, _) =>
        {
            if (call == "safe" && safeSent.TrySetResult())
            {
                await givenUp.Task;
            }

            throw new InstrumentException(InstrumentFault.Timeout, "No reply.");
        };

        await rig.PassTimeAsync(() => safeSent.Task.IsCompleted, stepS: 1);
        var status = rig.Status;
        givenUp.SetResult();

        Assert.Equal(OutputState.Unknown, status.Devices[0].Output);
        Assert.Contains("may be live at 20 A", Assert.Single(status.Blockers), StringComparison.Ordinal);
        int before = rig.Coil.Calls.Count(call => call == "safe");
        await rig.Gateway.ClearFaultAsync();
        await rig.Gateway.ClearFaultAsync();
        Assert.True(rig.Coil.Calls.Count(call => call == "safe") > before);
    }
}
