namespace Bridge.Apparatus.Coil;

/// <summary>The supply's current as it follows a staircase with its lag, and the voltage that this takes.</summary>
internal sealed class CoilResponse(CoilSettings coil, double restAmps)
{
    private readonly double _decay = Math.Exp(-coil.SampleUs / coil.LagUs);

    public double Amps { get; private set; } = restAmps;

    /// <summary>Plays one sample, and returns R I + L dI/dt where it is largest, which is at one of the sample's ends.</summary>
    public double Step(double commandAmps)
    {
        double atStart = Volts(commandAmps);
        Amps = commandAmps + ((Amps - commandAmps) * _decay);
        return Math.MaxMagnitude(atStart, Volts(commandAmps));
    }

    private double Volts(double commandAmps) => (coil.ResistanceOhm * Amps) + (coil.InductanceUh * (commandAmps - Amps) / coil.LagUs);
}
