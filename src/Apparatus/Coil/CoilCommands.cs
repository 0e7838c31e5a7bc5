using Bridge.Apparatus.Actuators;
using Bridge.Waveforms;

namespace Bridge.Apparatus.Coil;

/// <summary>Works out the current to command in each sample, for the ramp, its hold and its ending.</summary>
internal sealed class CoilCommands(DeviceBinding device, CoilSettings coil, ShotSettings shot, bool uncompensated)
{
    // After this many time constants, what is left of an eddy current is a step of no consequence.
    private const int SettlingTimes = 6;

    private readonly SampleClock _clock = new(coil.SampleUs, uncompensated ? 0 : coil.DelayUs);

    private bool Returns => shot.End == ShotEnding.Return || !device.Model.HoldsLastLevel;

    /// <summary>The length of the table, but for the fall of a release. Known before any memory is spent on it.</summary>
    public long LeastSamples(Waveform waveform) => SamplesToEnding(waveform) + DownSamples() + (Returns ? ReturnSamples() : 1);

    public List<double> Amps(Waveform waveform, double ampsAtK0)
    {
        var amps = Ramp(waveform, ampsAtK0);
        double level = ampsAtK0 * waveform.Trap[^1];
        if (shot.End == ShotEnding.Release)
        {
            level = Math.Clamp(0, coil.MinAmps, coil.MaxAmps);
            AppendFall(amps, level);
            amps.AddRange(Enumerable.Repeat(level, (int)DownSamples()));
        }

        amps.AddRange(Returns ? SmoothReturn.Levels(level, amps[0], (int)ReturnSamples()) : [level]);
        return amps;
    }

    private long SamplesToEnding(Waveform waveform)
    {
        double holdUs = Math.Max(shot.HoldMs * 1000, shot.End == ShotEnding.Hold ? SettlingTimes * coil.SlowestEddyUs : 0);
        return Math.Max(2, _clock.SamplesUntil(waveform.DurationUs + holdUs));
    }

    private long DownSamples() => shot.End == ShotEnding.Release && Returns ? _clock.SamplesFor(shot.ReleaseMs * 1000) : 0;

    private long ReturnSamples() => _clock.SamplesFor(shot.ReturnMs * 1000);

    // A sample is the mean over its own stretch of I + lag × dI/dt, so the staircase is neither early nor late.
    private List<double> Ramp(Waveform waveform, double ampsAtK0)
    {
        int count = (int)SamplesToEnding(waveform);
        double rest = ampsAtK0 * waveform.Trap[0];
        var eddies = new EddyCurrents(coil, coil.SampleUs, rest);
        var trap = new ColumnSampler(waveform.TimeUs, waveform.Trap);
        int first = -(int)Math.Ceiling(_clock.DelayUs / _clock.StepUs);
        trap.StartAt(_clock.StartUs(first));

        var amps = new List<double>(count) { rest };
        double current = rest, excess = 0, dropped = 0;
        for (int sample = first; sample < count; sample++)
        {
            double command = ampsAtK0 * trap.AdvanceTo(_clock.StartUs(sample + 1));
            if (!uncompensated)
            {
                double field = ampsAtK0 * trap.Value, next = eddies.StepToField(field);
                command += ((excess + (next - field)) / 2) + (coil.LagUs * (next - current) / coil.SampleUs);
                (current, excess) = (next, next - field);
            }

            if (sample > 0)
            {
                amps.Add(command);
            }
            else if (!uncompensated)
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

    private void AppendFall(List<double> amps, double target)
    {
        var response = new CoilResponse(coil, amps[0]);
        amps.ForEach(command => response.Step(command));

        // Rounding may move a command by half a code.
        double ampsPerCode = (device.Limits.Max - device.Limits.Min) * coil.AmpsPerVolt / (2.0 * device.Model.MaxCode);
        double ampsPerVolt = coil.LagUs / coil.InductanceUh;
        double volts = Math.Max((0.995 * coil.SupplyVolts) - (ampsPerCode / ampsPerVolt), 0.1 * coil.SupplyVolts);
        while (amps.Count <= Math.Min(device.Model.MaxEntries, ShotLimits.MostSamples))
        {
            double coasting = response.Amps * (1 - (coil.ResistanceOhm * ampsPerVolt));
            if (!(Math.Abs(target - coasting) > volts * ampsPerVolt))
            {
                return;
            }

            amps.Add(coasting + Math.CopySign(volts * ampsPerVolt, target - coasting));
            response.Step(amps[^1]);
        }
    }
}
