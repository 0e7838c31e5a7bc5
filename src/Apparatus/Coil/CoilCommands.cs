using Bridge.Apparatus.Actuators;
using Bridge.Apparatus.Instruments;

namespace Bridge.Apparatus.Coil;

/// <summary>Works out the current to command in each sample, for the ramp, its hold and its ending.</summary>
internal sealed class CoilCommands(CoilActuator coil, Capabilities model, ShotRequest request)
{
    // After this many time constants, what is left of an eddy current is a step of no consequence.
    private const int SettlingTimes = 6;

    private readonly SampleClock _clock = new(coil.SampleUs, request.Uncompensated ? 0 : coil.DelayUs);
    private readonly ShotSettings _shot = request.Shot;
    private readonly double _ampsAtK0 = coil.AmpsAt(request.TrapHz);

    private bool Returns => _shot.End == ShotEnding.Return || !model.HoldsLastLevel;

    /// <summary>The length of the table, but for the fall of a release. Known before any memory is spent on it.</summary>
    public long LeastSamples() => SamplesToEnding() + DownSamples() + (Returns ? ReturnSamples() : 1);

    public List<double> Amps()
    {
        var amps = Ramp();
        double level = _ampsAtK0 * request.Waveform.Trap[^1];
        if (_shot.End == ShotEnding.Release)
        {
            level = Math.Clamp(0, coil.MinAmps, coil.MaxAmps);
            AppendFall(amps, level);
            amps.AddRange(Enumerable.Repeat(level, (int)DownSamples()));
        }

        amps.AddRange(Returns ? SmoothReturn.Levels(level, amps[0], (int)ReturnSamples()) : [level]);
        return amps;
    }

    private long SamplesToEnding()
    {
        double settlingUs = _shot.End == ShotEnding.Hold ? SettlingTimes * coil.Response.SlowestEddyUs : 0;
        double holdUs = Math.Max(_shot.HoldMs * 1000, settlingUs);
        return Math.Max(2, _clock.SamplesUntil(request.Waveform.DurationUs + holdUs));
    }

    private long DownSamples() => _shot.End == ShotEnding.Release && Returns ? _clock.SamplesFor(_shot.ReleaseMs * 1000) : 0;

    private long ReturnSamples() => _clock.SamplesFor(_shot.ReturnMs * 1000);

    // The command for a current I is I + τ I′. A sample is its mean over the sample's own stretch h, so that the staircase is neither
    // early nor late. With I = B + x, where x is the excess that the eddy currents take,
    //
    //     mean(I + τ I′) = mean(B) + (x₀ + x₁)/2 + τ (I₁ − I₀)/h
    private List<double> Ramp()
    {
        int count = (int)SamplesToEnding();
        double rest = _ampsAtK0 * request.Waveform.Trap[0];
        var eddies = new EddyCurrents(coil.Response, coil.SampleUs, rest);
        var trap = new ColumnSampler(request.Waveform.TimeUs, request.Waveform.Trap);
        int first = -(int)Math.Ceiling(_clock.DelayUs / _clock.StepUs);
        trap.StartAt(_clock.StartUs(first));

        var amps = new List<double>(count) { rest };
        double current = rest;
        double excess = 0;
        double dropped = 0;
        for (int sample = first; sample < count; sample++)
        {
            double command = _ampsAtK0 * trap.AdvanceTo(_clock.StartUs(sample + 1));
            if (!request.Uncompensated)
            {
                double field = _ampsAtK0 * trap.Value;
                double next = eddies.StepToField(field);
                command += ((excess + (next - field)) / 2) + (coil.LagUs * (next - current) / coil.SampleUs);
                current = next;
                excess = next - field;
            }

            if (sample > 0)
            {
                amps.Add(command);
            }
            else if (!request.Uncompensated)
            {
                dropped += command - rest;
            }
        }

        // A generator rests on its first point, so that must be the first row. The phase follows the area under K,
        // so what the first point could not do is made up within one lag.
        int share = (int)Math.Min(_clock.SamplesFor(coil.LagUs), count - 1);
        for (int sample = 1; sample <= share; sample++)
        {
            amps[sample] += dropped / share;
        }

        return amps;
    }

    // A command c takes the voltage V = R I + L (c − I)/τ. So the command that takes V is c = I (1 − R τ/L) + V τ/L,
    // and the fastest fall has V at the supply's limit.
    private void AppendFall(List<double> amps, double target)
    {
        var supply = new CoilSupply(coil, amps[0]);
        amps.ForEach(command => supply.Step(command));

        // Rounding may move a command by half a code.
        var range = coil.OutputLimitsOn(model);
        double ampsPerCode = (range.Max - range.Min) * coil.AmpsPerVolt / (2.0 * model.MaxCode);
        double ampsPerSupplyVolt = coil.LagUs / coil.InductanceUh;
        double supplyVolts = coil.SupplyVolts / CoilSupply.EdgeAllowance(coil, model, LeastSamples());
        double volts = Math.Max((0.995 * supplyVolts) - (ampsPerCode / ampsPerSupplyVolt), 0.1 * supplyVolts);
        while (amps.Count <= Math.Min(model.MaxEntries, OutputPlan.MostSamples))
        {
            double atNoVolts = supply.Amps * (1 - (coil.ResistanceOhm * ampsPerSupplyVolt));
            bool needsFullVolts = Math.Abs(target - atNoVolts) > volts * ampsPerSupplyVolt;
            if (!needsFullVolts)
            {
                return;
            }

            amps.Add(atNoVolts + Math.CopySign(volts * ampsPerSupplyVolt, target - atNoVolts));
            supply.Step(amps[^1]);
        }
    }
}
