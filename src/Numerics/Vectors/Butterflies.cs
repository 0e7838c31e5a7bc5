using System.Runtime.CompilerServices;

namespace Bridge.Numerics.Vectors;

/// <summary>One pass of an FFT, in place: small transforms over legs that lie a stride apart.</summary>
/// <remarks>
/// A butterfly of radix r is X_k = Σ_j x_j exp(−2πi jk/r). For odd r, the legs j and r − j are paired:
/// <code>X_k, X_(r−k) = x_0 + Σ_j cos(2πjk/r) (x_j + x_(r−j)) ∓ i Σ_j sin(2πjk/r) (x_j − x_(r−j))</code>
/// The first part is called the middle, the second the side. For even r, the even and the odd legs are transformed apart:
/// <code>X_k, X_(k+r/2) = even_k ± exp(−2πi k/r) odd_k</code>
/// </remarks>
internal static class Butterflies<T, TTwiddling>
    where T : struct, ILanes<T>
    where TTwiddling : struct
{
    public static void Pass(in Field field, int radix, int stride, ref double twiddles)
    {
        switch (radix)
        {
            case 2: Radix2(field, stride, ref twiddles); break;
            case 3: Radix3(field, stride, ref twiddles); break;
            case 4: Radix4(field, stride, ref twiddles); break;
            case 5: Radix5(field, stride, ref twiddles); break;
            case 8: Radix8(field, stride, ref twiddles); break;
            default: throw new ArgumentOutOfRangeException(nameof(radix));
        }
    }

    [MethodImpl(Jit.Hot)]
    private static void Radix2(in Field field, nint stride, ref double twiddles)
    {
        for (var legs = new Legs<T, TTwiddling>(field, 2, stride, ref twiddles); legs.Remain; legs.MoveOn())
        {
            ComplexLanes<T> a = legs.ReadFirst();
            ComplexLanes<T> b = legs.Read(1);
            legs.WriteFirst(a + b);
            legs.Write(1, a - b);
        }
    }

    [MethodImpl(Jit.Hot)]
    private static void Radix3(in Field field, nint stride, ref double twiddles)
    {
        T half = T.All(0.5);
        T sin = T.All(0.8660254037844386);
        for (var legs = new Legs<T, TTwiddling>(field, 3, stride, ref twiddles); legs.Remain; legs.MoveOn())
        {
            ComplexLanes<T> a = legs.ReadFirst();
            ComplexLanes<T> b = legs.Read(1);
            ComplexLanes<T> c = legs.Read(2);
            ComplexLanes<T> sum = b + c;
            ComplexLanes<T> middle = a.Minus(sum, half);
            ComplexLanes<T> side = (b - c) * sin;
            legs.WriteFirst(a + sum);
            legs.Write(1, middle.MinusI(side));
            legs.Write(2, middle.PlusI(side));
        }
    }

    [MethodImpl(Jit.Hot)]
    private static void Radix4(in Field field, nint stride, ref double twiddles)
    {
        for (var legs = new Legs<T, TTwiddling>(field, 4, stride, ref twiddles); legs.Remain; legs.MoveOn())
        {
            ComplexLanes<T> a = legs.ReadFirst();
            ComplexLanes<T> b = legs.Read(1);
            ComplexLanes<T> c = legs.Read(2);
            ComplexLanes<T> d = legs.Read(3);
            ComplexLanes<T> evenSum = a + c;
            ComplexLanes<T> evenDifference = a - c;
            ComplexLanes<T> oddSum = b + d;
            ComplexLanes<T> oddDifference = b - d;
            legs.WriteFirst(evenSum + oddSum);
            legs.Write(1, evenDifference.MinusI(oddDifference));
            legs.Write(2, evenSum - oddSum);
            legs.Write(3, evenDifference.PlusI(oddDifference));
        }
    }

    [MethodImpl(Jit.Hot)]
    private static void Radix5(in Field field, nint stride, ref double twiddles)
    {
        T cos1 = T.All(0.30901699437494745);
        T cos2 = T.All(-0.8090169943749475);
        T sin1 = T.All(0.9510565162951535);
        T sin2 = T.All(0.5877852522924731);
        for (var legs = new Legs<T, TTwiddling>(field, 5, stride, ref twiddles); legs.Remain; legs.MoveOn())
        {
            ComplexLanes<T> a = legs.ReadFirst();
            ComplexLanes<T> b = legs.Read(1);
            ComplexLanes<T> c = legs.Read(2);
            ComplexLanes<T> d = legs.Read(3);
            ComplexLanes<T> e = legs.Read(4);
            ComplexLanes<T> outerSum = b + e;
            ComplexLanes<T> innerSum = c + d;
            ComplexLanes<T> outerDifference = b - e;
            ComplexLanes<T> innerDifference = c - d;
            legs.WriteFirst(a + outerSum + innerSum);
            ComplexLanes<T> middle = a.Plus(outerSum, cos1).Plus(innerSum, cos2);
            ComplexLanes<T> side = (outerDifference * sin1).Plus(innerDifference, sin2);
            legs.Write(1, middle.MinusI(side));
            legs.Write(4, middle.PlusI(side));
            middle = a.Plus(outerSum, cos2).Plus(innerSum, cos1);
            side = (outerDifference * sin2).Minus(innerDifference, sin1);
            legs.Write(2, middle.MinusI(side));
            legs.Write(3, middle.PlusI(side));
        }
    }

    [MethodImpl(Jit.Hot)]
    private static void Radix8(in Field field, nint stride, ref double twiddles)
    {
        T rootHalf = T.All(0.7071067811865476);
        for (var legs = new Legs<T, TTwiddling>(field, 8, stride, ref twiddles); legs.Remain; legs.MoveOn())
        {
            ComplexLanes<T> x0 = legs.ReadFirst();
            ComplexLanes<T> x4 = legs.Read(4);
            ComplexLanes<T> sum04 = x0 + x4;
            ComplexLanes<T> difference04 = x0 - x4;
            ComplexLanes<T> x2 = legs.Read(2);
            ComplexLanes<T> x6 = legs.Read(6);
            ComplexLanes<T> sum26 = x2 + x6;
            ComplexLanes<T> difference26 = x2 - x6;
            ComplexLanes<T> x1 = legs.Read(1);
            ComplexLanes<T> x5 = legs.Read(5);
            ComplexLanes<T> sum15 = x1 + x5;
            ComplexLanes<T> difference15 = x1 - x5;
            ComplexLanes<T> x3 = legs.Read(3);
            ComplexLanes<T> x7 = legs.Read(7);
            ComplexLanes<T> sum37 = x3 + x7;
            ComplexLanes<T> difference37 = x3 - x7;

            ComplexLanes<T> even = sum04 + sum26;
            ComplexLanes<T> odd = sum15 + sum37;
            legs.WriteFirst(even + odd);
            legs.Write(4, even - odd);

            even = sum04 - sum26;
            odd = sum15 - sum37;
            legs.Write(2, even.MinusI(odd));
            legs.Write(6, even.PlusI(odd));

            // exp(−iπ/4) = (1 − i)/√2.
            even = difference04.MinusI(difference26);
            odd = difference15.MinusI(difference37);
            odd = odd.MinusI(odd);
            legs.Write(1, even.Plus(odd, rootHalf));
            legs.Write(5, even.Minus(odd, rootHalf));

            // exp(−3iπ/4) = −(1 + i)/√2.
            even = difference04.PlusI(difference26);
            odd = difference15.PlusI(difference37);
            odd = odd.PlusI(odd);
            legs.Write(3, even.Minus(odd, rootHalf));
            legs.Write(7, even.Plus(odd, rootHalf));
        }
    }
}
