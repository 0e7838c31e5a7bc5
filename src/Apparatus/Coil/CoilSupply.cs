using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Instruments;

namespace Bridge.Apparatus.Coil;

/// <summary>The supply's current as it follows a staircase, and the voltage R I + L dI/dt that this takes.</summary>
internal sealed class CoilSupply(CoilActuator coil, double restAmps)
{
    private readonly FirstOrderLag _current = new(coil.LagUs, coil.SampleUs, restAmps);

    public double Amps => _current.Value;

    /// <summary>The largest voltage in each sample of a staircase that starts at rest.</summary>
    public static double[] VoltsFor(CoilActuator coil, double[] commandAmps) =>
        Array.ConvertAll(commandAmps, new CoilSupply(coil, commandAmps[0]).Step);

    /// <summary>
    /// By what factor an instrument that moves its edges can raise the voltage. A step that comes early by d against those before it
    /// finds the current short by d I′, and takes L d I′/τ more. That is a share d/τ of L I′.
    /// </summary>
    public static double EdgeAllowance(CoilActuator coil, Capabilities model, long samples) =>
        1 + (model.EdgeShift(samples) * coil.SampleUs / coil.LagUs);

    /// <summary>Plays one sample, and returns the voltage where it is largest, which is at one of the sample's ends.</summary>
    public double Step(double commandAmps)
    {
        double atStart = Volts(commandAmps);
        _current.Step(commandAmps);
        return Math.MaxMagnitude(atStart, Volts(commandAmps));
    }

    private double Volts(double commandAmps) => (coil.ResistanceOhm * Amps) + (coil.InductanceUh * (commandAmps - Amps) / coil.LagUs);
}
