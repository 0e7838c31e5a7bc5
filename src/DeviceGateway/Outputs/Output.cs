using Bridge.DeviceGateway.Configuration;
using Bridge.DeviceGateway.Drivers;
using Bridge.DeviceGateway.Monitoring;
using Bridge.Protos.V1;

namespace Bridge.DeviceGateway.Outputs;

/// <summary>One instrument, and what the gateway knows of its output. That is nothing, until it has been made safe.</summary>
internal sealed class Output : IAsyncDisposable
{
    private readonly IInstrument _instrument;
    private readonly StatusBoard _status;
    private readonly Telemetry _telemetry;

    public Output(DeviceBinding binding, GatewayOptions options, StatusBoard status, Telemetry telemetry)
    {
        (Binding, _status, _telemetry) = (binding, status, telemetry);
        _instrument = options.OpenInstrument(binding, options.Drivers with { Trace = options.Drivers.Trace + Traffic.Add });
        status.Update(now => now.Devices.Add(new DeviceStatus { Device = Name, Output = OutputState.Unknown }));
    }

    public DeviceBinding Binding { get; }

    public string Name => Binding.Name;

    public TrafficLog Traffic { get; } = new();

    public OutputState State
    {
        get => Entry(_status.Current).Output;
        set => _status.Update(now => Entry(now).Output = value);
    }

    /// <summary>Makes a call, and keeps the link's status. A failure's message names the device.</summary>
    public async Task<T> CallAsync<T>(Func<IInstrument, Task<T>> call)
    {
        try
        {
            var result = await call(_instrument);
            _status.Update(now => (Entry(now).Connected, Entry(now).Problem) = (true, ""));
            return result;
        }
        catch (InstrumentException error)
        {
            _telemetry.DeviceFailed(Name, error.Message, isNews: Entry(_status.Current).Problem != error.Message);
            _status.Update(now => (Entry(now).Connected, Entry(now).Problem) = (false, error.Message));
            throw new InstrumentException(error.Fault, $"The {Name} failed: {error.Message}", error);
        }
    }

    public Task CallAsync(Func<IInstrument, Task> call) => CallAsync(async instrument =>
    {
        await call(instrument);
        return true;
    });

    public Task<PlayState> ReadStateAsync(CancellationToken cancellation) =>
        CallAsync(instrument => instrument.ReadStateAsync(cancellation));

    /// <summary>Never throws: the output ends safe and confirmed, or unknown.</summary>
    public async Task MakeSafeAsync()
    {
        try
        {
            // What answers on a link that was lost may be another instrument, which must not be sent these commands.
            if (State == OutputState.Unknown)
            {
                string identity = await CallAsync(instrument => instrument.ConnectAsync(CancellationToken.None));
                _status.Update(now => Entry(now).Identity = identity);
            }

            await CallAsync(instrument => instrument.MakeSafeAsync(CancellationToken.None));
            State = OutputState.Safe;
            _telemetry.MadeSafe(Name);
        }
        catch (Exception error)
        {
            State = OutputState.Unknown;
            if (error is not InstrumentException)
            {
                _telemetry.Defect(error);
            }
        }
    }

    public ValueTask DisposeAsync() => _instrument.DisposeAsync();

    private DeviceStatus Entry(GatewayStatus status) => status.Devices.First(device => device.Device == Name);
}
