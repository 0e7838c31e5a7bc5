using System.Runtime.CompilerServices;

namespace Bridge.Numerics.Vectors;

/// <summary>Matrix products across rows. One vector of every row is copied aside first, so that they can be done in place.</summary>
internal static class RowMixer<T>
    where T : struct, ILanes<T>
{
    [MethodImpl(Jit.Hot)]
    public static void Mix(in RowSet rows, in Field matrix)
    {
        nint count = rows.Count;
        nint pitch = rows.Pitch;
        var (start, length) = rows.Points.GetOffsetAndLength(rows.First.Length);
        ref double re = ref rows.First.Re.First;
        ref double im = ref rows.First.Im.First;
        ref double copy = ref Aligned(stackalloc double[((2 * rows.Count) + 1) * T.Count]);
        for (nint i = start; i < start + length; i += T.Count)
        {
            for (nint row = 0; row < count; row++)
            {
                Put(ComplexLanes<T>.Load(ref re, ref im, i + (row * pitch)), ref copy, row);
            }

            Multiply(matrix, ref copy, count, ref Unsafe.Add(ref re, i), ref Unsafe.Add(ref im, i), pitch);
        }
    }

    // With a and b a row and its mirror image, the parts are (a ± b)/2. The new rows are the sum and difference of the new parts.
    [MethodImpl(Jit.Hot)]
    public static void MixMirrored(in RowSet rows, in Field even, in Field odd)
    {
        nint half = rows.Count / 2;
        nint pitch = rows.Pitch;
        var (start, length) = rows.Points.GetOffsetAndLength(rows.First.Length);
        ref double re = ref rows.First.Re.First;
        ref double im = ref rows.First.Im.First;
        ref double evens = ref Aligned(stackalloc double[((4 * rows.Count) + 1) * T.Count]);
        ref double odds = ref Unsafe.Add(ref evens, 2 * half * T.Count);
        ref double newEvens = ref Unsafe.Add(ref odds, 2 * half * T.Count);
        ref double newOdds = ref Unsafe.Add(ref newEvens, 2 * half * T.Count);
        for (nint i = start; i < start + length; i += T.Count)
        {
            for (nint row = 0; row < half; row++)
            {
                var upper = ComplexLanes<T>.Load(ref re, ref im, i + ((half + row) * pitch)) * T.All(0.5);
                var lower = ComplexLanes<T>.Load(ref re, ref im, i + ((half - 1 - row) * pitch)) * T.All(0.5);
                Put(upper + lower, ref evens, row);
                Put(upper - lower, ref odds, row);
            }

            Multiply(even, ref evens, half, ref newEvens, ref Unsafe.Add(ref newEvens, T.Count), 2 * T.Count);
            Multiply(odd, ref odds, half, ref newOdds, ref Unsafe.Add(ref newOdds, T.Count), 2 * T.Count);
            for (nint row = 0; row < half; row++)
            {
                var evenPart = Get(ref newEvens, row);
                var oddPart = Get(ref newOdds, row);
                (evenPart + oddPart).Store(ref re, ref im, i + ((half + row) * pitch));
                (evenPart - oddPart).Store(ref re, ref im, i + ((half - 1 - row) * pitch));
            }
        }
    }

    [MethodImpl(Jit.Hot)]
    private static void Multiply(in Field matrix, ref double copy, nint count, ref double re, ref double im, nint pitch)
    {
        ref double matrixRe = ref matrix.Re.First;
        ref double matrixIm = ref matrix.Im.First;

        // Four sums at a time keep both multipliers busy.
        nint row = 0;
        for (; row + 4 <= count; row += 4)
        {
            ComplexLanes<T> a = default;
            ComplexLanes<T> b = default;
            ComplexLanes<T> c = default;
            ComplexLanes<T> d = default;
            for (nint from = 0, entry = row; from < count; from++, entry += count)
            {
                var value = Get(ref copy, from);
                a = AddProduct(a, value, Unsafe.Add(ref matrixRe, entry), Unsafe.Add(ref matrixIm, entry));
                b = AddProduct(b, value, Unsafe.Add(ref matrixRe, entry + 1), Unsafe.Add(ref matrixIm, entry + 1));
                c = AddProduct(c, value, Unsafe.Add(ref matrixRe, entry + 2), Unsafe.Add(ref matrixIm, entry + 2));
                d = AddProduct(d, value, Unsafe.Add(ref matrixRe, entry + 3), Unsafe.Add(ref matrixIm, entry + 3));
            }

            a.Store(ref re, ref im, row * pitch);
            b.Store(ref re, ref im, (row + 1) * pitch);
            c.Store(ref re, ref im, (row + 2) * pitch);
            d.Store(ref re, ref im, (row + 3) * pitch);
        }

        // What is left goes in twos. An odd last row is its own partner.
        for (; row < count; row += 2)
        {
            nint next = row + 1 < count ? 1 : 0;
            ComplexLanes<T> a = default;
            ComplexLanes<T> b = default;
            for (nint from = 0, entry = row; from < count; from++, entry += count)
            {
                var value = Get(ref copy, from);
                a = AddProduct(a, value, Unsafe.Add(ref matrixRe, entry), Unsafe.Add(ref matrixIm, entry));
                b = AddProduct(b, value, Unsafe.Add(ref matrixRe, entry + next), Unsafe.Add(ref matrixIm, entry + next));
            }

            a.Store(ref re, ref im, row * pitch);
            b.Store(ref re, ref im, (row + next) * pitch);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static ComplexLanes<T> AddProduct(ComplexLanes<T> sum, ComplexLanes<T> value, double re, double im)
    {
        T res = T.All(re);
        T ims = T.All(im);
        return new(
            T.SubtractProduct(T.AddProduct(sum.Re, value.Re, res), value.Im, ims),
            T.AddProduct(T.AddProduct(sum.Im, value.Im, res), value.Re, ims));
    }

    /// <summary>The first double of stack memory at which a vector straddles no cache line.</summary>
    [MethodImpl(Jit.Inline)]
    private static ref double Aligned(Span<double> stack)
    {
        nint address = Unsafe.ByteOffset(ref Unsafe.NullRef<double>(), ref stack[0]);
        return ref stack[(int)(-address / sizeof(double)) & (T.Count - 1)];
    }

    // In a copy, each vector of real parts is followed by its imaginary parts.
    [MethodImpl(Jit.Inline)]
    private static ComplexLanes<T> Get(ref double copy, nint row) =>
        ComplexLanes<T>.Load(ref copy, ref Unsafe.Add(ref copy, T.Count), 2 * row * T.Count);

    [MethodImpl(Jit.Inline)]
    private static void Put(ComplexLanes<T> value, ref double copy, nint row) =>
        value.Store(ref copy, ref Unsafe.Add(ref copy, T.Count), 2 * row * T.Count);
}
