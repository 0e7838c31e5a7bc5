using System.Runtime.CompilerServices;

namespace Bridge.Numerics.Vectors;

/// <summary>Decimation in frequency: the way to the spectrum.</summary>
internal readonly struct TwiddleOnWrite;

/// <summary>Decimation in time: the way back.</summary>
internal readonly struct TwiddleOnRead;

/// <summary>The innermost pass, whose factors are all 1.</summary>
internal readonly struct NoTwiddle;

/// <summary>Walks over the butterflies of a pass. Each has equally spaced legs, all but the first with a twiddle factor.</summary>
internal ref struct Legs<T, TTwiddling>
    where T : struct, ILanes<T>
    where TTwiddling : struct
{
    private readonly ref double _re;
    private readonly ref double _im;
    private readonly ref double _twiddles;
    private readonly nint _length;
    private readonly nint _stride;
    private readonly nint _laterLegs;
    private nint _index;
    private nint _column;

    [MethodImpl(Jit.Inline)]
    public Legs(in Field field, nint radix, nint stride, ref double twiddles)
    {
        _re = ref field.Re.First;
        _im = ref field.Im.First;
        _twiddles = ref twiddles;
        _length = field.Length;
        _stride = typeof(TTwiddling) == typeof(NoTwiddle) ? T.Count : stride;
        _laterLegs = radix - 1;
    }

    public readonly bool Remain => _index < _length;

    [MethodImpl(Jit.Inline)]
    public void MoveOn()
    {
        _index += T.Count;
        _column += T.Count;
        if (_column == _stride)
        {
            _index += _laterLegs * _stride;
            _column = 0;
        }
    }

    [MethodImpl(Jit.Inline)]
    public readonly ComplexLanes<T> ReadFirst() => ComplexLanes<T>.Load(ref _re, ref _im, _index);

    [MethodImpl(Jit.Inline)]
    public readonly void WriteFirst(ComplexLanes<T> value) => value.Store(ref _re, ref _im, _index);

    [MethodImpl(Jit.Inline)]
    public readonly ComplexLanes<T> Read(nint leg)
    {
        var value = ComplexLanes<T>.Load(ref _re, ref _im, _index + (leg * _stride));
        return typeof(TTwiddling) == typeof(TwiddleOnRead) ? value * Twiddle(leg) : value;
    }

    [MethodImpl(Jit.Inline)]
    public readonly void Write(nint leg, ComplexLanes<T> value)
    {
        var turned = typeof(TTwiddling) == typeof(TwiddleOnWrite) ? value * Twiddle(leg) : value;
        turned.Store(ref _re, ref _im, _index + (leg * _stride));
    }

    [MethodImpl(Jit.Inline)]
    private readonly ComplexLanes<T> Twiddle(nint leg)
    {
        ref double factors = ref Unsafe.Add(ref _twiddles, 2 * _laterLegs * _column);
        return new(T.Load(ref factors, ((2 * leg) - 2) * T.Count), T.Load(ref factors, ((2 * leg) - 1) * T.Count));
    }
}
