using System.Globalization;
using Bridge.DeviceGateway.Configuration;
using Bridge.DeviceGateway.Journal;
using Bridge.DeviceGateway.Leases;
using Bridge.DeviceGateway.Measurements;
using Bridge.DeviceGateway.Monitoring;
using Bridge.DeviceGateway.Outputs;
using Bridge.DeviceGateway.Shots;
using Bridge.Protos.V1;
using Bridge.Waveforms;

namespace Bridge.DeviceGateway;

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
    private readonly ShotContext _context;
    private readonly ShotScheduler _scheduler;
    private readonly LeaseKeeper _leases;
    private readonly CancellationTokenSource _closing = new();
    private Task? _watch;

    /// <summary>Opens the journal, and marks an interrupted shot. Touches no instrument until <see cref="StartAsync"/>.</summary>
    public Gateway(GatewayOptions options)
    {
        var wiring = Wiring.Of(options.Apparatus);
        if (options.Apparatus.Shot.ExternalTrigger && !wiring.Coil.Model.ReportsExternalTrigger
            && !wiring.Lattice.Model.ReportsExternalTrigger)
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
        var status = new StatusBoard(options.Clock);
        var telemetry = new Telemetry(options.Logging, status);
        var outputs = new OutputPair(
            new Output(wiring.Coil, options, status, telemetry), new Output(wiring.Lattice, options, status, telemetry));
        _context = new ShotContext(options, outputs, new ShotJournal(_database, status, telemetry), status, telemetry);
        _scheduler = new ShotScheduler(_context);
        _leases = new LeaseKeeper(options.Clock);
        _leases.Granted += lease => status.Update(now => now.Owner = lease.Owner);
        _leases.Ended += OnLeaseEnded;
        Requests = new ShotRequests(_context, _scheduler, _leases);
        Measurements = new MeasurementDesk(_context);
        Interlock = options.Apparatus.Interlock is { } interlock ? new Interlock(interlock, options.Clock, OnInterlock) : null;
        status.Update(
            now => (now.Simulated, now.Interlock) = (options.Simulated, Interlock is null ? InterlockState.Absent : InterlockState.Open));
        _context.Journal.MarkInterrupted(_context.Now);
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
    public async Task StartAsync()
    {
        var safe = _scheduler.RecoverAsync();
        var drops = _context.Options.MeasurementFolder is { } folder ? new DropFolder(folder, Measurements, _context) : null;
        _watch = Task.WhenAll(WatchAsync(safe, _closing.Token), drops?.WatchAsync(_closing.Token) ?? Task.CompletedTask);
        await safe;
    }

    public CheckWaveformResponse Check(CheckWaveformRequest request)
    {
        var plan = Requests.Plan(request.Waveform, request.Options);
        return new CheckWaveformResponse { Verdict = plan.Verdict, Tables = { request.IncludeTables ? Messages.Tables(plan) : [] } };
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
        await _scheduler.RecoverAsync();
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
        _database.Dispose();
        Telemetry.Dispose();
        Requests.Dispose();
        _scheduler.Dispose();
    }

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

    private async Task WatchAsync(Task started, CancellationToken closing)
    {
        using var timer = new PeriodicTimer(_context.Options.ProbeInterval, _context.Clock);
        await started;
        while (!closing.IsCancellationRequested)
        {
            try
            {
                await timer.WaitForNextTickAsync(closing);
                await _scheduler.RecoverAsync();
                await _scheduler.ProbeAsync(closing);
            }
            catch (Exception error)
            {
                // The watch outlives a defect, since it is what notices a lost instrument.
                if (!closing.IsCancellationRequested)
                {
                    Telemetry.Defect(error);
                }
            }
        }
    }
}
