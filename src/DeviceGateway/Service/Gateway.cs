using System.Globalization;
using Bridge.Apparatus.Files;
using Bridge.DeviceGateway.Api;
using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Journal;
using Bridge.DeviceGateway.Leases;
using Bridge.DeviceGateway.Links;
using Bridge.DeviceGateway.Measurements;
using Bridge.DeviceGateway.Monitoring;
using Bridge.DeviceGateway.Options;
using Bridge.DeviceGateway.Outputs;
using Bridge.DeviceGateway.Shots;
using Bridge.Protos.V1;
using Bridge.Waveforms;

namespace Bridge.DeviceGateway.Service;

/// <summary>
/// The gateway without its transport: the gRPC service and the console are thin layers over it.
/// Calls fail with <see cref="GatewayException"/> or <see cref="JournalException"/>.
/// </summary>
internal sealed class Gateway : IAsyncDisposable
{
    private const double DefaultLeaseS = 10;
    private const int DefaultPageSize = 100;
    private static readonly Bounds LeaseS = Bounds.Between(1, 300);

    private readonly JournalDatabase _database;
    private readonly InstrumentClaims _claims;
    private readonly ShotContext _context;
    private readonly FileGuard _files;
    private readonly ShotScheduler _scheduler;
    private readonly LeaseKeeper _leases;
    private readonly CancellationTokenSource _closing = new();
    private Task? _watch;

    /// <summary>Opens the journal and claims the instruments, but touches none until <see cref="StartAsync"/>.</summary>
    public Gateway(GatewayOptions options)
    {
        var wiring = Wiring.Of(options.Apparatus);
        if (options.Apparatus.Shot.ExternalTrigger && !wiring.Both.Any(device => device.Model.ReportsExternalTrigger))
        {
            throw new InputException(
                $"{options.Apparatus.Name}: shot.trigger is external, but neither generator can tell that an edge came, "
                + "so both would play on every edge. Use software.");
        }

        if (options.MeasurementFolder is { } folder)
        {
            AtomicFile.PrepareFolder(folder);
        }

        Description = Shots.Description.Of(options.Apparatus, wiring, options.Simulated);
        _database = JournalDatabase.OpenForWriting(options.JournalPath);
        try
        {
            string name = options.Name ?? DefaultName(options.JournalPath is null ? null : _database.Name);
            _claims = new InstrumentClaims(options.ClaimFolder, wiring.Both.Select(device => device.Instrument.Link), name);
            var drivers = _claims.FollowingIn(options.Drivers) with { GatewayName = name };
            _context = Assemble(options with { Drivers = drivers }, wiring, _database);
            _scheduler = new ShotScheduler(_context);
            _files = new FileGuard(_context, _scheduler);
            _leases = new LeaseKeeper(options.Clock);
            Requests = new ShotRequests(_context, _scheduler, _leases, _files);
            RecallLastRun();
        }
        catch
        {
            _claims?.Dispose();
            _database.Dispose();
            throw;
        }

        foreach (string warning in _claims.Warnings)
        {
            Telemetry.Unclaimed(warning);
        }

        _leases.Granted += lease => Status.Update(now => now.Owner = lease.Owner);
        _leases.Ended += OnLeaseEnded;
        Measurements = new MeasurementDesk(_context);
        Interlock = options.Apparatus.Interlock is { } interlock ? new Interlock(interlock, options.Clock, OnInterlock) : null;
        Status.Update(now =>
        {
            now.Simulated = options.Simulated;
            now.Interlock = Interlock is null ? InterlockState.Absent : InterlockState.Open;
        });
    }

    public DescribeApparatusResponse Description { get; }

    public StatusBoard Status => _context.Status;

    /// <summary>Plan, upload, arm, trigger, await and abort.</summary>
    public ShotRequests Requests { get; }

    public MeasurementDesk Measurements { get; }

    public JournalReader Journal => _context.Journal.Reader;

    public Interlock? Interlock { get; }

    public Telemetry Telemetry => _context.Telemetry;

    /// <summary>Makes the outputs safe. An instrument that does not answer leaves its output unknown, and is tried again.</summary>
    /// <exception cref="InstrumentException">Another gateway has one of the instruments.</exception>
    public async Task StartAsync()
    {
        _context.Options.Starting?.Invoke(() => Status.Current);
        var safe = RecoverOutputsAsync();
        var drops = _context.Options.MeasurementFolder is { } folder ? new DropFolder(folder, Measurements, _context) : null;
        _watch = Task.WhenAll(
            new Watch(_context, _scheduler, _files).RunAsync(_closing.Token), drops?.WatchAsync(_closing.Token) ?? Task.CompletedTask);
        await safe;
        if (_context.Outputs.Both.Select(output => output.SafeFailure).FirstOrDefault(IsTaken) is { } taken)
        {
            throw new InstrumentException(InstrumentFault.Taken, taken.InnerException!.Message, taken);
        }
    }

    public CheckWaveformResponse Check(CheckWaveformRequest request)
    {
        var plan = Requests.Plan(request.Waveform, request.Options);
        var tables = request.IncludeTables ? Messages.Tables(plan) : [];
        return new CheckWaveformResponse { Verdict = plan.Verdict.ToMessage(), Tables = { tables } };
    }

    public async Task<AcquireLeaseResponse> AcquireLeaseAsync(AcquireLeaseRequest request, CancellationToken cancellation)
    {
        double durationS = request.HasDurationS ? request.DurationS : DefaultLeaseS;
        if (!LeaseS.Contains(durationS))
        {
            throw GatewayException.Invalid($"duration_s must be {LeaseS}.");
        }

        string owner = RequestLimits.OneLine(RequestLimits.Text(request.Owner, "owner")) is { Length: > 0 } name ? name : "anonymous";
        using var giveUp = CancellationTokenSource.CreateLinkedTokenSource(cancellation, _closing.Token);
        try
        {
            var lease = await _leases.AcquireAsync(
                RequestLimits.RequestId(request.RequestId), owner, TimeSpan.FromSeconds(durationS), request.Wait, giveUp.Token);
            return new AcquireLeaseResponse { LeaseId = lease.Id, DurationS = lease.Duration.TotalSeconds };
        }
        catch (OperationCanceledException) when (_closing.IsCancellationRequested)
        {
            throw StatusBoard.ShuttingDown();
        }
    }

    public void RenewLease(string leaseId) => _leases.Renew(leaseId);

    public void ReleaseLease(string leaseId) => _leases.Release(leaseId);

    /// <summary>Whether it worked shows in the blockers of the status.</summary>
    public async Task<GatewayStatus> ClearFaultAsync()
    {
        var safe = RecoverOutputsAsync();
        _context.Journal.Recover();
        _files.CheckJournal();
        _files.CheckApparatus();
        await safe;
        return Status.Current;
    }

    public ShotRecord GetShot(long id)
    {
        var record = Journal.Record(id) ?? throw GatewayException.NoSuchShot(id);
        record.Shot = _context.Journal.Find(id);
        return record;
    }

    public ListShotsResponse ListShots(ListShotsRequest request)
    {
        long beforeId = long.MaxValue;
        if (request.PageSize < 0
            || (request.PageToken.Length > 0 && !long.TryParse(request.PageToken, CultureInfo.InvariantCulture, out beforeId)))
        {
            throw GatewayException.Invalid("page_size cannot be negative, and page_token must be the one that the last page gave.");
        }

        int size = request.PageSize == 0 ? DefaultPageSize : Math.Min(request.PageSize, RequestLimits.PageSize);
        var shots = Journal.List(size + 1, RequestLimits.Text(request.LabelPrefix, "label_prefix"), beforeId);
        return new ListShotsResponse
        {
            Shots = { shots.Take(size) },
            NextPageToken = shots.Count > size ? shots[size - 1].Id.ToString(CultureInfo.InvariantCulture) : "",
        };
    }

    /// <summary>Aborts any shot, makes the outputs safe and ends every wait. Reading still works until it is disposed.</summary>
    public async Task StopAsync()
    {
        if (_closing.IsCancellationRequested)
        {
            return;
        }

        await _closing.CancelAsync();
        _leases.Dispose();
        Interlock?.Dispose();
        if (_watch is not null)
        {
            await _scheduler.AbortAsync("The gateway was shut down.", close: true);
            await _watch;
        }

        _context.Journal.Recover();
        Status.Close();
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        await _context.Outputs.DisposeAsync();
        _claims.Dispose();
        _database.Dispose();
        Telemetry.Dispose();
        Requests.Dispose();
        _scheduler.Dispose();
    }

    // The journal's lock lets only one live gateway bear this name, so an agent may take a second of that name for its successor.
    private static string DefaultName(string? journalPath) => journalPath is null
        ? $"the gateway {Guid.NewGuid().ToString()[..8]} on {Environment.MachineName}"
        : $"the gateway on {Environment.MachineName} with the journal {journalPath}";

    private static ShotContext Assemble(GatewayOptions options, Wiring wiring, JournalDatabase database)
    {
        var status = new StatusBoard(options.Clock);
        var telemetry = new Telemetry(options.Logging, status);
        var trap = new Output(wiring.Trap, options, status, telemetry);
        var lattice = new Output(wiring.Lattice, options, status, telemetry);
        return new ShotContext(
            options, wiring, new OutputPair(trap, lattice), new ShotJournal(database, status, telemetry), status, telemetry);
    }

    private static bool IsTaken(InstrumentException? failure) => failure?.Fault == InstrumentFault.Taken;

    private void RecallLastRun()
    {
        var levels = LiveOutputs.LastLevels(Journal);
        foreach (var output in _context.Outputs.Both)
        {
            output.Mark(OutputState.Unknown, levels.GetValueOrDefault(output.Name), CancellationToken.None);
        }

        _context.Journal.MarkInterrupted(_context.Now);
    }

    private Task RecoverOutputsAsync() => Task.WhenAll(_context.Outputs.Both.Select(_scheduler.RecoverAsync));

    private void OnLeaseEnded(Lease lease, bool lapsed)
    {
        if (lapsed)
        {
            Telemetry.Lapsed(lease.Owner);
            _ = _scheduler.AbortAsync($"The lease of {Spelling.Quote(lease.Owner)} lapsed.");
        }
        else
        {
            _scheduler.LeaseGivenBack(lease);
        }

        Status.Update(now => now.Owner = "");
    }

    private void OnInterlock(bool closed)
    {
        Status.Update(now => now.Interlock = closed ? InterlockState.Closed : InterlockState.Open);
        if (!closed)
        {
            _ = _scheduler.AbortAsync("The interlock opened, or fell silent.");
        }

        Telemetry.InterlockChanged(closed ? "closed" : "open");
    }
}
