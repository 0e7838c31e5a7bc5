namespace Bridge.Cli.Calibration;

/// <summary>A step of the command, seen through the supply's lag and perhaps an eddy current. Its time and height are fitted too.</summary>
internal sealed class StepFit
{
    // Noise alone improves the sum of squares by this many variances about once in ten thousand fits.
    private const double Significant = 20;

    private const int Level = 0, Height = 1, Start = 2, LogLag = 3, Fraction = 4, LogEddy = 5;

    private readonly CurveFit _fit;
    private readonly (double Origin, double Unit) _time;
    private readonly (double Origin, double Unit) _signal;

    public StepFit(double[] timeUs, double[] signal, bool mayHaveEddy)
    {
        int edge = Math.Max(1, signal.Length / 50);
        _signal = (signal[..edge].Average(), Math.Max(signal.Max() - signal.Min(), 1e-300));
        double[] y = Array.ConvertAll(signal, value => (value - _signal.Origin) / _signal.Unit);
        double height = y[^edge..].Average();

        // The time spent below a level is when a rising curve crosses it, whatever the noise.
        double CrossingUs(double share) => timeUs[Math.Min(y.Count(value => value / height < share), y.Length - 1)];
        double riseUs = Math.Max(CrossingUs(0.7) - CrossingUs(0.2), (timeUs[^1] - timeUs[0]) / timeUs.Length);
        _time = (CrossingUs(0.2) - (0.22 * riseUs), riseUs);
        double[] x = Array.ConvertAll(timeUs, time => (time - _time.Origin) / _time.Unit);

        _fit = CurveFit.Run(Response, x, y, [0, height, 0, 0]);
        if (mayHaveEddy)
        {
            double[] plain = _fit.Parameters;
            double[] From(double fraction, double slower) =>
                [plain[Level], plain[Height], plain[Start], plain[LogLag] - 0.2, fraction, plain[LogLag] + slower];
            var full = CurveFit.Run(Response, x, y, From(0.2, 1.3), From(0.1, 2.6));
            full = full.Parameters[LogEddy] < full.Parameters[LogLag] ? CurveFit.Run(Response, x, y, Swapped(full.Parameters)) : full;
            _fit = _fit.SumOfSquares - full.SumOfSquares > Significant * full.EffectiveVariance ? full : _fit;
        }
    }

    public bool HasEddy => _fit.Parameters.Length > Fraction;

    public double StartUs => _time.Origin + (_time.Unit * _fit.Parameters[Start]);

    /// <summary>The settled height, in the signal's unit.</summary>
    public (double Value, double Uncertainty) Step => (_signal.Unit * _fit.Parameters[Height], _signal.Unit * _fit.Uncertainty(Height));

    public (double Value, double Uncertainty) LagUs => TimeConstant(LogLag);

    public (double Value, double Uncertainty) EddyFraction => (_fit.Parameters[Fraction], _fit.Uncertainty(Fraction));

    public (double Value, double Uncertainty) EddyUs => TimeConstant(LogEddy);

    public double SignalAt(double timeUs) => _signal.Origin + (_signal.Unit * _fit.Curve((timeUs - _time.Origin) / _time.Unit));

    private static Func<double, double> Response(double[] p)
    {
        static double Constant(double logarithm) => Math.Exp(Math.Clamp(logarithm, -30, 30));
        double lag = Constant(p[LogLag]);
        var (fraction, eddy) = p.Length > Fraction ? (p[Fraction], Constant(p[LogEddy])) : (0, 0);
        eddy = Math.Abs(eddy - lag) < 1e-6 * lag ? lag * (1 + 1e-6) : eddy;
        double slow = fraction * eddy / (eddy - lag);
        double StillToGo(double time) => ((1 - slow) * Math.Exp(-time / lag)) + (slow == 0 ? 0 : slow * Math.Exp(-time / eddy));
        return x => x <= p[Start] ? p[Level] : p[Level] + (p[Height] * (1 - StillToGo(x - p[Start])));
    }

    // The same curve with the two time constants exchanged. A trace cannot tell which is which: the slower is taken for the eddy's.
    private static double[] Swapped(double[] p) =>
        [p[Level], p[Height], p[Start], p[LogEddy], 1 - ((1 - p[Fraction]) * Math.Exp(p[LogEddy] - p[LogLag])), p[LogLag]];

    private (double Value, double Uncertainty) TimeConstant(int parameter)
    {
        double us = _time.Unit * Math.Exp(_fit.Parameters[parameter]);
        return (us, us * _fit.Uncertainty(parameter));
    }
}
