namespace Bridge.Lab.Calibration;

/// <summary>The field at the atoms after a unit step of the command.</summary>
internal static class StepResponse
{
    // The supply lags by τ, so the current is I = 1 - exp(-t/τ). The eddy current holds back a fraction a of the field, and gives
    // it up with a time T:
    //
    //     B = (1 - a) I + a L,    T dL/dt = I - L,    L(0) = 0
    //     L = 1 - [T exp(-t/T) - τ exp(-t/τ)] / (T - τ)
    //     B = 1 - (1 - s) exp(-t/τ) - s exp(-t/T),    s = a T / (T - τ)
    //
    // The pole at T = τ cancels between the two terms, so it is enough to step aside from it.
    public static double At(double time, double lag, double eddyFraction, double eddyTime)
    {
        if (time <= 0)
        {
            return 0;
        }

        if (eddyFraction == 0)
        {
            return 1 - Math.Exp(-time / lag);
        }

        double eddy = Math.Abs(eddyTime - lag) < 1e-6 * lag ? lag * (1 + 1e-6) : eddyTime;
        double slow = eddyFraction * eddy / (eddy - lag);
        return 1 - ((1 - slow) * Math.Exp(-time / lag)) - (slow * Math.Exp(-time / eddy));
    }
}
