using Bridge.Simulator.Signals;
using static System.FormattableString;

namespace Bridge.Simulator.Response;

/// <summary>The supply's current loop, its voltage limit, and the chamber's eddy currents. Exact while the supply keeps up.</summary>
internal sealed class SimulatedCoil(CoilHardware coil) : IResponse
{
    private const double SaturatedStepUs = 0.1;

    // The rounding of a level to the digits of a command is not a broken limit.
    private const double Tolerance = 1e-6;

    private double[] _eddyAmps = new double[coil.Eddies.Count];
    private double _commandAmps;

    public double Amps { get; private set; }

    public double Value
    {
        get
        {
            double amps = Amps;
            for (int index = 0; index < _eddyAmps.Length; index++)
            {
                amps += coil.Eddies[index].Fraction * (_eddyAmps[index] - Amps);
            }

            return amps;
        }
    }

    /// <summary>The voltage that the current loop asks for. Without a lag, that of the steady current.</summary>
    private double DemandVolts =>
        coil.LagUs > 0
            ? (coil.ResistanceOhm * Amps) + (coil.InductanceUh * (_commandAmps - Amps) / coil.LagUs)
            : coil.ResistanceOhm * _commandAmps;

    public (IncidentKind Kind, string Text)? Drive(double level)
    {
        double amps = level * coil.AmpsPerVolt;
        _commandAmps = Math.Clamp(amps, Math.Min(coil.MinAmps, 0), coil.MaxAmps);

        // A generator that is switched off commands no current, and that is never too little.
        if (Math.Abs(amps - Math.Clamp(amps, coil.MinAmps, coil.MaxAmps)) > Tolerance * (coil.MaxAmps - coil.MinAmps) && amps != 0)
        {
            return (IncidentKind.CoilCurrent,
                Invariant($"the supply was asked for {amps:0.####} A, outside {coil.MinAmps} to {coil.MaxAmps} A"));
        }

        double volts = Math.Max(Math.Abs(DemandVolts), Math.Abs(coil.ResistanceOhm * _commandAmps));
        return volts > coil.SupplyVolts * (1 + Tolerance)
            ? (IncidentKind.SupplyVoltage,
                Invariant($"going from {Amps:0.##} A to {amps:0.##} A needs {volts:0.##} V of the supply's {coil.SupplyVolts} V"))
            : null;
    }

    public void Advance(double timeUs)
    {
        for (double doneUs = 0; doneUs < timeUs;)
        {
            bool keepsUp = Math.Max(Math.Abs(DemandVolts), Math.Abs(coil.ResistanceOhm * _commandAmps)) <= coil.SupplyVolts
                && (coil.LagUs > 0 || Amps == _commandAmps);
            if (keepsUp)
            {
                Relax(timeUs - doneUs);
                return;
            }

            // Growing steps keep a supply that stays at its limit for minutes cheap.
            double stepUs = Math.Min(timeUs - doneUs, Math.Max(SaturatedStepUs, doneUs / 200));
            Saturate(stepUs);
            doneUs += stepUs;
        }
    }

    public IResponse Copy() => new SimulatedCoil(coil) { Amps = Amps, _commandAmps = _commandAmps, _eddyAmps = [.. _eddyAmps] };

    private static double Decay(double timeUs, double constantUs) => constantUs > 0 ? Math.Exp(-timeUs / constantUs) : 0;

    private void Relax(double timeUs)
    {
        double gap = Amps - _commandAmps;
        double current = Decay(timeUs, coil.LagUs);
        for (int index = 0; index < _eddyAmps.Length; index++)
        {
            double eddyUs = coil.Eddies[index].TimeUs;
            double eddy = Decay(timeUs, eddyUs);
            double driven = Math.Abs(coil.LagUs - eddyUs) > 1e-6 * eddyUs ? coil.LagUs * (current - eddy) / (coil.LagUs - eddyUs)
                : eddyUs > 0 ? timeUs / eddyUs * eddy : 0;
            _eddyAmps[index] = _commandAmps + ((_eddyAmps[index] - _commandAmps) * eddy) + (gap * driven);
        }

        Amps = _commandAmps + (gap * current);
    }

    private void Saturate(double timeUs)
    {
        double wanted = _commandAmps + ((Amps - _commandAmps) * Decay(timeUs, coil.LagUs));
        double next = Math.Max(Reach(-coil.SupplyVolts, timeUs), Math.Min(wanted, Reach(coil.SupplyVolts, timeUs)));
        for (int index = 0; index < _eddyAmps.Length; index++)
        {
            _eddyAmps[index] = double.Lerp((Amps + next) / 2, _eddyAmps[index], Decay(timeUs, coil.Eddies[index].TimeUs));
        }

        Amps = next;
    }

    /// <summary>The current after some time at a fixed voltage.</summary>
    private double Reach(double volts, double timeUs) => coil.ResistanceOhm > 0
        ? double.Lerp(volts / coil.ResistanceOhm, Amps, Decay(timeUs, coil.InductanceUh / coil.ResistanceOhm))
        : Amps + (volts * timeUs / coil.InductanceUh);
}
