using Bridge.Apparatus;
using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Links;
using Bridge.DeviceGateway.Options;
using Bridge.DeviceGateway.Service;
using Bridge.Protos.V1;
using Microsoft.Extensions.Time.Testing;
using Waveform = Bridge.Waveforms.Waveform;

namespace Bridge.DeviceGateway.Tests.Rigs;

/// <summary>A gateway's core on scripted instruments, with a clock that moves only when the test moves it.</summary>
internal sealed class Rig : IAsyncDisposable
{
    public const double LeaseS = 300;

    private Gateway? _gateway;

    public Rig() => Coil.TriggerOutput = Lattice.Edge;

    public static CancellationToken Token => TestContext.Current.CancellationToken;

    public ScriptedInstrument Coil { get; } = new();

    public ScriptedInstrument Lattice { get; } = new();

    public FakeTimeProvider Clock { get; } = new(new DateTimeOffset(2026, 1, 1, 0, 0, 0, TimeSpan.Zero));

    public Gateway Gateway => _gateway!;

    public GatewayStatus Status => Gateway.Status.Current;

    public string LeaseId { get; set; } = "";

    public static string NewId() => Guid.NewGuid().ToString();

    public static async Task<Rig> StartAsync(Func<GatewayOptions, GatewayOptions>? change = null)
    {
        var rig = new Rig();
        await rig.RunAsync(change);
        return rig;
    }

    public static Task<Rig> StartAsync(ApparatusSettings apparatus) => StartAsync(options => options with { Apparatus = apparatus });

    public static async Task<GatewayException> RefusalAsync(string reason, Func<Task> call)
    {
        var error = await Assert.ThrowsAsync<GatewayException>(call);
        Assert.Equal(reason, error.Reason);
        return error;
    }

    public GatewayOptions Options() => new(Samples.Apparatus)
    {
        Clock = Clock,
        Drivers = new DriverContext { Clock = new InstantClock() },
        ProbeInterval = Timeout.InfiniteTimeSpan,
        ArmedSilence = Timeout.InfiniteTimeSpan,
        ClaimFolder = null,
        OpenInstrument = (device, context) =>
        {
            var instrument = device.Name == "coil" ? Coil : Lattice;
            instrument.Trace = context.Trace;
            return instrument;
        },
    };

    public async Task RunAsync(Func<GatewayOptions, GatewayOptions>? change = null)
    {
        _gateway = new Gateway(change?.Invoke(Options()) ?? Options());
        await _gateway.StartAsync();
        LeaseId = await AcquireAsync("test");
    }

    public async Task<string> AcquireAsync(string owner, bool wait = false) =>
        (await Gateway.AcquireLeaseAsync(new() { RequestId = NewId(), Owner = owner, DurationS = LeaseS, Wait = wait }, Token)).LeaseId;

    public UploadShotRequest Request(Waveform? waveform = null, Ending ending = Ending.Unspecified, string label = "") =>
        new()
        {
            RequestId = NewId(),
            LeaseId = LeaseId,
            Waveform = (waveform ?? Samples.Ramp).ToMessage(),
            Options = new() { Ending = ending },
            Label = label,
        };

    public async Task<long> UploadAsync(UploadShotRequest? request = null) =>
        (await Gateway.Requests.UploadAsync(request ?? Request(), Token)).Shot.Id;

    public Task<Shot> ArmAsync(long id, string? requestId = null) =>
        Gateway.Requests.ArmAsync(new() { RequestId = requestId ?? NewId(), LeaseId = LeaseId, ShotId = id }, Token);

    public Task<Shot> TriggerAsync(long id, string? requestId = null) =>
        Gateway.Requests.TriggerAsync(new() { RequestId = requestId ?? NewId(), LeaseId = LeaseId, ShotId = id }, Token);

    public async Task<long> ArmedAsync(UploadShotRequest? request = null) => (await ArmAsync(await UploadAsync(request))).Id;

    public async Task<Shot> PlayAsync(UploadShotRequest? request = null) =>
        await AwaitAsync((await TriggerAsync(await ArmedAsync(request))).Id);

    public Task<Shot> AwaitAsync(long id) => Gateway.Requests.AwaitAsync(id, Token);

    public Task<Shot> EndAsync(long id) =>
        Gateway.Status.WaitAsync(() => Gateway.GetShot(id).Shot is { State: >= ShotState.Done } shot ? shot : null, Token);

    public Task<GatewayStatus> AbortAsync(string requestId = "") =>
        Gateway.Requests.AbortAsync(new() { RequestId = requestId, Reason = "enough" });

    public Task<GatewayStatus> UntilAsync(Func<GatewayStatus, bool> condition) =>
        Gateway.Status.WaitAsync(() => Status is var status && condition(status) ? status : null, Token);

    /// <summary>Lets time pass, with the lease renewed, until the task ends.</summary>
    public async Task<T> PassTimeAsync<T>(Task<T> until, double stepS = 1)
    {
        await PassTimeAsync(() => until.IsCompleted, stepS);
        return await until;
    }

    public async Task PassTimeAsync(Func<bool> until, double stepS)
    {
        while (!until())
        {
            Gateway.RenewLease(LeaseId);
            Clock.Advance(TimeSpan.FromSeconds(stepS));
            await Task.Delay(1, Token);
        }
    }

    public void AssertSafe()
    {
        Assert.True(Coil.IsSafe && Lattice.IsSafe);
        Assert.All(Status.Devices, device => Assert.Equal(OutputState.Safe, device.Output));
    }

    public ValueTask DisposeAsync() => _gateway?.DisposeAsync() ?? ValueTask.CompletedTask;

    private sealed class InstantClock : TimeProvider
    {
        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            ThreadPool.QueueUserWorkItem(_ => callback(state));
            return base.CreateTimer(_ => { }, null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        }
    }
}
