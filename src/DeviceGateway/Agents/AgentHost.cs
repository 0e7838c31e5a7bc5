using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Files;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Links;
using Bridge.DeviceGateway.Monitoring;
using Bridge.DeviceGateway.Registry;

namespace Bridge.DeviceGateway.Agents;

/// <summary>
/// An agent as a lab runs it. It claims its instrument, follows its apparatus file, and keeps a note of the output's level
/// for whoever finds it dead.
/// </summary>
internal sealed class AgentHost : IAsyncDisposable
{
    private readonly BackgroundQueue _notes = new();
    private readonly DeviceBinding _device;
    private readonly InstrumentClaim? _claim;
    private readonly List<string> _claimWarnings = [];
    private volatile string _level;
    private volatile bool _wasMadeSafe;
    private MqttAgent? _agent;

    /// <summary>Claims the instrument, and sends it nothing yet.</summary>
    /// <exception cref="InstrumentException">Another agent or gateway on this computer has it.</exception>
    public AgentHost(DeviceBinding device, LinkAddress link, string claimFolder)
    {
        _device = device;
        Link = link;
        _level = InstrumentClaim.LevelLeftBehind(claimFolder, link) ?? "";
        string holder = $"the agent of {device.Instrument.Link} (process {Environment.ProcessId})";
        _claim = InstrumentClaim.Take(claimFolder, link, holder, _claimWarnings.Add);
    }

    /// <summary>Where the instrument is.</summary>
    public LinkAddress Link { get; }

    public string Identity => _agent?.Identity ?? "";

    /// <summary>Says that the output may be live, and where; or null if it was confirmed safe. Of use after disposing, too.</summary>
    public string? Warning => (_agent?.IsSafe ?? _wasMadeSafe) ? null : LevelText.Warning(_device.Name, _level);

    /// <inheritdoc cref="MqttAgent.StartAsync"/>
    public async Task StartAsync(
        MqttAddress topic, DriverContext context, ApparatusWatch? file, Action<string> log, CancellationToken cancellation)
    {
        var hooks = new AgentHooks { FindFileChange = file is null ? null : file.FindChange, LevelChanged = NoteLevel };
        context = _claim?.FollowingIn(context) ?? context;
        _agent = await MqttAgent.StartAsync(_device.Driver, _device.Instrument with { Link = Link }, topic, context, cancellation, log, hooks);
        _claimWarnings.ForEach(_agent.Log);
    }

    /// <inheritdoc cref="MqttAgent.DisposeAsync"/>
    public async ValueTask DisposeAsync()
    {
        await (_agent?.DisposeAsync() ?? ValueTask.CompletedTask);
        _notes.Dispose();
        _claim?.Dispose();
    }

    private void NoteLevel(Table? table, bool played)
    {
        string? level = table is null ? null : LevelText.Of(_device.Settings, table, played);
        _level = level ?? "";
        _wasMadeSafe |= table is null;
        _notes.Add(() => _claim?.WriteNote(level));
    }
}
