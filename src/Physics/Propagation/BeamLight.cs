using System.Runtime.CompilerServices;
using Bridge.Numerics.Vectors;
using Bridge.Physics.Bands;
using Bridge.Physics.Geometries;
using Bridge.Physics.Model;
using MathNet.Numerics.Interpolation;

namespace Bridge.Physics.Propagation;

/// <summary>What all rows share during one block: the mean S, the frame's height, and the light's slope there.</summary>
internal readonly record struct BeamMoment(double Lattice, double Height, double Slope);

/// <summary>What a lattice beam of finite waist adds to each row's equation, in a frame that falls with the cloud.</summary>
/// <remarks>
/// A row at z above the frame's height Z has the depth S V B, with B = exp(−2(y² + (Z + z)²)/w²). Red light also lowers its energy
/// by that depth, which is counted from the beam's centre. The frame's acceleration cancels gravity, the trap's pull, and the
/// light's slope G at its centre. So the row's offset is
/// <code>−red S V (B − 1) − G z</code>
/// A row that also stands for its image at −z takes the mean of both.
/// </remarks>
internal sealed class BeamLight
{
    private readonly Row[] _rows;
    private readonly bool _isMirrored;
    private readonly double _decay;
    private readonly double _depth;
    private readonly double _recoil;
    private readonly double _red;
    private readonly CubicSpline? _bottomEr;

    /// <param name="model">The equation.</param>
    /// <param name="geometry">Its grid.</param>
    /// <param name="bandBottom">If given, the offset also holds the row's band bottom, above that in the beam's centre.</param>
    public BeamLight(ScaledModel model, IGeometry geometry, BandTable? bandBottom)
    {
        _rows = [.. geometry.Rows];
        _isMirrored = geometry.VerticalMomentum is null;
        _decay = -2 / (model.Waist * model.Waist);
        _depth = model.Depth;
        _recoil = model.Recoil;
        _red = model.IsRed ? 1 : 0;
        _bottomEr = bandBottom?.LowestEr;
    }

    [MethodImpl(Jit.Hot)]
    public RowEquation Light(in RowEquation dark, int row, in BeamMoment now)
    {
        double beam = BeamAt(row, now.Height).Value;
        double depth = now.Lattice * _depth;
        double offset = (-_red * depth * (beam - 1)) - (_isMirrored ? 0 : now.Slope * _rows[row].Z);
        if (_bottomEr is not null)
        {
            offset += _recoil * (_bottomEr.Interpolate(depth * beam / _recoil) - _bottomEr.Interpolate(depth / _recoil));
        }

        return dark with { Beam = beam, FixedOffset = dark.FixedOffset + offset };
    }

    /// <summary>The chain rule through <see cref="Light"/>: a cost's derivatives by the moment's three numbers.</summary>
    [MethodImpl(Jit.Hot)]
    public BeamMoment Slopes(int row, in BeamMoment now, RowSlopes slopes)
    {
        var (beam, beamByHeight) = BeamAt(row, now.Height);
        double depthEr = now.Lattice * _depth / _recoil;
        double perDepthHere = (_bottomEr?.Differentiate(depthEr * beam) ?? 0) - _red;
        double perDepthInCentre = (_bottomEr?.Differentiate(depthEr) ?? 0) - _red;
        double byBeam = slopes.ByBeam + (slopes.ByOffset * now.Lattice * _depth * perDepthHere);
        return new BeamMoment(
            slopes.ByOffset * _depth * ((beam * perDepthHere) - perDepthInCentre),
            byBeam * beamByHeight,
            _isMirrored ? 0 : -slopes.ByOffset * _rows[row].Z);
    }

    private (double Value, double ByHeight) BeamAt(int row, double height)
    {
        double y = _rows[row].Y;
        double upper = height + _rows[row].Z;
        double lower = height - _rows[row].Z;
        double above = Math.Exp(_decay * ((y * y) + (upper * upper)));
        if (!_isMirrored)
        {
            return (above, 2 * _decay * upper * above);
        }

        double below = Math.Exp(_decay * ((y * y) + (lower * lower)));
        return ((above + below) / 2, _decay * ((upper * above) + (lower * below)));
    }
}
