using Bridge.Numerics.Vectors;

namespace Bridge.Optimizer.Solving;

/// <summary>One iteration of Krotov's method: sweeps, with λ and σ adapted, until one lowers the cost.</summary>
internal sealed class KrotovIteration(Evaluator evaluator, KrotovOptions options)
{
    private const int MaxSweeps = 25;
    private const double MaxAdaptiveSigma = 8;

    /// <summary>The factor on 1/λ grows by this after a sweep that succeeded at once.</summary>
    private const double GainGrowth = 1.6;

    private KrotovSweep? _sweep;

    /// <returns>Null if no sweep lowered the cost.</returns>
    public (SolverState State, Evaluation Evaluation)? Take(SolverState state, Evaluation old)
    {
        _sweep ??= new KrotovSweep(evaluator, old);
        _sweep.Prepare(old);
        double gain = state.GainFactor;
        double sigma = state.SigmaFactor;
        for (int attempt = 0; attempt < MaxSweeps; attempt++)
        {
            var (trial, promisedFall) = _sweep.Run(gain, timeLeft => sigma * options.SecondOrder.Profile(timeLeft));
            if (options.Adapt && _sweep.Chatters(trial))
            {
                gain /= 2;
                continue;
            }

            bool fell = trial.Cost < old.Cost;
            if (options.SecondOrder == SecondOrder.Adaptive)
            {
                sigma = NeededSigma(old, trial, promisedFall, sigma);
            }
            else if (options.Adapt)
            {
                sigma = fell ? Math.Max(0.8 * sigma, 1) : 2 * sigma;
            }

            if (options.Adapt)
            {
                gain = fell ? GainAfterSuccess(gain, atFirstAttempt: attempt == 0) : gain / 3;
            }

            if (fell || (!options.Adapt && double.IsFinite(trial.Cost)))
            {
                return (state.MovedTo(trial) with { GainFactor = gain, SigmaFactor = sigma }, trial);
            }
        }

        return null;
    }

    /// <summary>
    /// The objectives fall by what the sweep promised, less a shortfall to which σ adds ½σ‖Δψ(T)‖².
    /// Returns the −σ that would have left no shortfall, mixed with the last so that it does not swing.
    /// </summary>
    private static double NeededSigma(Evaluation old, Evaluation trial, double promisedFall, double sigma)
    {
        double distance = 0;
        for (int member = 0; member < trial.States.Length; member++)
        {
            for (int i = 0; i < trial.States[member].Length; i++)
            {
                distance += Amplitudes.Norm(trial.States[member][i] - old.States[member][i]) / trial.States.Length;
            }
        }

        double needed = sigma + (2 * (trial.FinalCost - old.FinalCost + promisedFall) / distance);
        return double.IsFinite(needed) ? (sigma + Math.Clamp(needed, 0, MaxAdaptiveSigma)) / 2 : sigma;
    }

    private double GainAfterSuccess(double gain, bool atFirstAttempt)
    {
        // With the fluence in the cost, λ is part of the problem, and a full step already minimises.
        double ceiling = options.PenalizeFluence ? 1 : 1e12;
        return Math.Min(atFirstAttempt ? gain * GainGrowth : gain, ceiling);
    }
}
