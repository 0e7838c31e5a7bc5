using Bridge.Apparatus.Coil;
using Bridge.Numerics.Fitting;

namespace Bridge.Lab.Calibration;

/// <summary>A step of the command, seen through the supply's lag and perhaps an eddy current. Its time and height are fitted too.</summary>
internal sealed class StepFit
{
    // Noise alone improves the sum of squares by this many variances about once in ten thousand fits.
    private const double Significant = 20;

    // A fit that is worse by fewer variances than this, three standard deviations, cannot be ruled out.
    private const double Tenable = 9;

    private const int MostPoints = 20_000;
    private const int Level = 0;
    private const int Height = 1;
    private const int Start = 2;
    private const int LogLag = 3;
    private const int Fraction = 4;
    private const int LogEddy = 5;

    private readonly CurveFit _fit;
    private readonly (double Origin, double Unit) _time;
    private readonly (double Origin, double Unit) _signal;
    private readonly double[] _x;
    private readonly double[] _y;
    private readonly double _resolution;

    /// <param name="points">In order of time.</param>
    /// <param name="resolution">The step to which the signal was rounded.</param>
    /// <param name="mayHaveEddy">False for a probe of the current.</param>
    public StepFit(Points points, double resolution, bool mayHaveEddy)
    {
        TimeUs = Thinned(points.X);
        Signal = Thinned(points.Y);
        int edge = Math.Max(1, Signal.Length / 50);
        _signal = (Signal[..edge].Average(), Math.Max(Signal.Max() - Signal.Min(), 1e-300));
        _resolution = resolution / _signal.Unit;
        _y = Array.ConvertAll(Signal, value => (value - _signal.Origin) / _signal.Unit);
        double height = _y[^edge..].Average();

        // The time spent below a level is when a rising curve crosses it, whatever the noise.
        double CrossingUs(double share) => TimeUs[Math.Min(_y.Count(value => value / height < share), _y.Length - 1)];
        double riseUs = Math.Max(CrossingUs(0.7) - CrossingUs(0.2), (TimeUs[^1] - TimeUs[0]) / TimeUs.Length);
        _time = (CrossingUs(0.2) - (0.22 * riseUs), riseUs);
        _x = Array.ConvertAll(TimeUs, time => (time - _time.Origin) / _time.Unit);

        _fit = CurveFit.Run(Response, _x, _y, [0, height, 0, 0]);
        if (mayHaveEddy)
        {
            double[] plain = _fit.Parameters;
            double[] From(double fraction, double slower) =>
                [plain[Level], plain[Height], plain[Start], plain[LogLag] - 0.2, fraction, plain[LogLag] + slower];
            var full = CurveFit.Run(Response, _x, _y, From(0.2, 1.3), From(0.1, 2.6));
            full = full.Parameters[LogEddy] < full.Parameters[LogLag] ? CurveFit.Run(Response, _x, _y, Swapped(full.Parameters)) : full;
            _fit = _fit.SumOfSquares - full.SumOfSquares > Significant * full.EffectiveVariance ? full : _fit;
        }

        Rounding = Rounding.Of(resolution, points.ResidualsFrom(SignalAt));
        Step = (_signal.Unit * _fit.Parameters[Height], _signal.Unit * Uncertainty(Height));
        LagUs = TimeConstant(LogLag);
        if (HasEddy)
        {
            EddyFraction = (_fit.Parameters[Fraction], Uncertainty(Fraction));
            EddyUs = TimeConstant(LogEddy);
        }
    }

    /// <summary>The times that were fitted. In a long trace each is the mean of its neighbours, as is the signal.</summary>
    public double[] TimeUs { get; }

    public double[] Signal { get; }

    public Rounding Rounding { get; }

    public bool HasEddy => _fit.Parameters.Length > Fraction;

    public double StartUs => _time.Origin + (_time.Unit * _fit.Parameters[Start]);

    /// <summary>The settled height, in the signal's unit.</summary>
    public (double Value, double Uncertainty) Step { get; }

    public (double Value, double Uncertainty) LagUs { get; }

    public (double Value, double Uncertainty) EddyFraction { get; }

    public (double Value, double Uncertainty) EddyUs { get; }

    public double SignalAt(double timeUs) => _signal.Origin + (_signal.Unit * _fit.Curve((timeUs - _time.Origin) / _time.Unit));

    /// <summary>The lag if there were such an eddy current, or null if the trace rules it out.</summary>
    public double? LagUsWithEddy(double fraction, double eddyUs)
    {
        var rival = CurveFit.Run(p => Response([.. p, fraction, Math.Log(eddyUs / _time.Unit)]), _x, _y, _fit.Parameters[..Fraction]);
        bool tenable = rival.SumOfSquares - _fit.SumOfSquares < Tenable * _fit.EffectiveVariance;
        return tenable ? _time.Unit * Math.Exp(rival.Parameters[LogLag]) : null;
    }

    /// <summary>Whether the trace is much better explained by a step that ends beyond this level, and is cut off there.</summary>
    public bool SettlesBeyond(double level)
    {
        double rail = (level - _signal.Origin) / _signal.Unit;
        double direction = Math.Sign(_fit.Parameters[Height]);
        Func<double, double> CutOff(double[] p)
        {
            var response = Response(p);
            return x => direction * Math.Min(direction * response(x), direction * rail);
        }

        double[] higher = [.. _fit.Parameters];
        higher[Height] *= 1.05;
        double[] withEddy = [.. higher[..Fraction], 0.2, higher[LogLag] + 1.3];
        var cut = CurveFit.Run(CutOff, _x, _y, higher, withEddy);
        double beyond = direction * (Response(cut.Parameters)(_x[^1]) - rail);
        return beyond > Math.Max(1.5 * _resolution, 1e-3) && _fit.SumOfSquares - cut.SumOfSquares > Significant * cut.EffectiveVariance;
    }

    private static Func<double, double> Response(double[] p)
    {
        static double Constant(double logarithm) => Math.Exp(Math.Clamp(logarithm, -30, 30));
        double lag = Constant(p[LogLag]);
        double fraction = p.Length > Fraction ? p[Fraction] : 0;
        double eddy = p.Length > Fraction ? Constant(p[LogEddy]) : 0;
        var coil = new CoilResponse(lag, new EddyMode(fraction, eddy));
        return x => p[Level] + (p[Height] * coil.AfterUnitStep(x - p[Start]));
    }

    // The same curve with the two time constants exchanged. A trace cannot tell which is which: the slower is taken for the eddy's.
    private static double[] Swapped(double[] p) =>
        [p[Level], p[Height], p[Start], p[LogEddy], 1 - ((1 - p[Fraction]) * Math.Exp(p[LogEddy] - p[LogLag])), p[LogLag]];

    private static double[] Thinned(double[] values) =>
        [.. values.Chunk(1 + ((values.Length - 1) / MostPoints)).Select(run => run.Average())];

    private double Uncertainty(int parameter)
    {
        if (_fit.Influence(parameter) is not { } influence)
        {
            return double.PositiveInfinity;
        }

        double ofRounding = Rounding.Uncertainty(Array.ConvertAll(TimeUs, SignalAt), influence) / _signal.Unit;
        return double.Hypot(_fit.Uncertainty(parameter), ofRounding);
    }

    private (double Value, double Uncertainty) TimeConstant(int parameter)
    {
        double us = _time.Unit * Math.Exp(_fit.Parameters[parameter]);
        return (us, us * Uncertainty(parameter));
    }
}
