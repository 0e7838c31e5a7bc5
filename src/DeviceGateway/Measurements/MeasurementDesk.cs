using Bridge.DeviceGateway.Errors;
using Bridge.DeviceGateway.Journal;
using Bridge.DeviceGateway.Shots;
using Bridge.Protos.V1;
using Grpc.Core;

namespace Bridge.DeviceGateway.Measurements;

/// <summary>Attaches each measurement to its shot in the journal, and hands it to those who wait for it.</summary>
internal sealed class MeasurementDesk(ShotContext context)
{
    private readonly Lock _gate = new();

    public void Attach(AttachMeasurementRequest request)
    {
        var content = new AttachMeasurementRequest { ShotId = request.ShotId, Measurement = request.Measurement };
        var stamp = RequestStamp.Of(RequestLimits.RequestId(request.RequestId), content);
        var measurement = Validate(request.Measurement);
        long id = request.ShotId;
        lock (_gate)
        {
            if (context.Journal.Repeats(stamp) is not null)
            {
                return;
            }

            if (Find(id).Fired == Fired.No)
            {
                throw GatewayException.NotNow(
                    Reasons.WrongState, $"Shot {id} has not fired, so nothing was measured of it. Check the shot's id.");
            }

            if (context.Journal.Reader.Measurement(id) is not null)
            {
                throw new GatewayException(
                    StatusCode.AlreadyExists, Reasons.AlreadyMeasured, $"Shot {id} has its measurement, which is never replaced.");
            }

            context.Journal.Write(writer => writer.Attach(id, measurement, context.Now, stamp));
        }

        context.Status.Update(status => status.Shot?.HasMeasurement |= status.Shot.Id == id);
        context.Status.Wake();
        context.Telemetry.Measured(id);
    }

    public Task<Measurement> GetAsync(long id, bool wait, CancellationToken cancellation) => context.Status.WaitAsync(
        () => context.Journal.Reader.Measurement(id) ?? Find(id) switch
        {
            { State: >= ShotState.Done, Fired: Fired.No } => throw None($"Shot {id} never fired, so it will have no measurement."),
            _ => wait ? null : throw None($"Shot {id} has no measurement yet. Ask with wait, or attach one."),
        },
        cancellation);

    private static GatewayException None(string message) => new(StatusCode.NotFound, Reasons.NoMeasurement, message);

    private static Measurement Validate(Measurement? measurement)
    {
        if (measurement is not { MomentumHbarK: { Count: >= 2 and <= RequestLimits.MeasurementPoints } momenta }
            || measurement.Signal.Count != momenta.Count)
        {
            throw GatewayException.Invalid($"A measurement has 2 to {RequestLimits.MeasurementPoints} momenta, and as many signal values.");
        }

        for (int point = 0; point < momenta.Count; point++)
        {
            if (!double.IsFinite(momenta[point]) || !double.IsFinite(measurement.Signal[point]))
            {
                throw GatewayException.Invalid($"Point {point + 1} of the measurement holds NaN or infinity. Leave it out.");
            }

            if (point > 0 && momenta[point] <= momenta[point - 1])
            {
                throw GatewayException.Invalid($"The momentum does not rise at point {point + 1} of the measurement. Sort the points.");
            }
        }

        RequestLimits.Text(measurement.Source, "source");
        return measurement;
    }

    private Shot Find(long id) => context.Journal.Find(id) ?? throw GatewayException.NoSuchShot(id);
}
