using System.Numerics;
using System.Runtime.CompilerServices;

namespace Bridge.Numerics.Vectors;

/// <summary>Complex values as the kernels want them: real and imaginary parts apart.</summary>
internal readonly struct Field(Column re, Column im)
{
    public readonly Column Re = re;
    public readonly Column Im = im;

    public int Length => Re.Length;

    /// <summary>The same memory read as i × conjugate. A linear map applied to this applies its conjugate to the field.</summary>
    public Field Swapped => new(Im, Re);

    public Complex this[int index]
    {
        get => new(Re.Values[index], Im.Values[index]);
        set
        {
            Re.Values[index] = value.Real;
            Im.Values[index] = value.Imaginary;
        }
    }

    public static Field Zero(int length) => Rows(1, length)[0];

    public static Field Of(int length, Func<int, Complex> value)
    {
        var field = Zero(length);
        for (int i = 0; i < length; i++)
        {
            field[i] = value(i);
        }

        return field;
    }

    /// <summary>Fields in one block of memory, <see cref="RowPitch"/> apart.</summary>
    public static Field[] Rows(int count, int length)
    {
        int pitch = Column.Pitch(length);
        var block = new Column(count * RowPitch(length));
        var rows = new Field[count];
        for (int row = 0; row < count; row++)
        {
            rows[row] = new Field(block.Slice(2 * row * pitch, length), block.Slice(((2 * row) + 1) * pitch, length));
        }

        return rows;
    }

    /// <summary>Fills the rows one after the other. Any values beyond them are left alone.</summary>
    public static void LoadRows(Field[] rows, ReadOnlySpan<Complex> values)
    {
        for (int row = 0; row < rows.Length; row++)
        {
            rows[row].Load(values.Slice(row * rows[row].Length, rows[row].Length));
        }
    }

    public static void StoreRows(Field[] rows, Span<Complex> values)
    {
        for (int row = 0; row < rows.Length; row++)
        {
            rows[row].Store(values.Slice(row * rows[row].Length, rows[row].Length));
        }
    }

    public static int RowPitch(int length) => 2 * Column.Pitch(length);

    [MethodImpl(Jit.Hot)]
    public void Load(ReadOnlySpan<Complex> source)
    {
        Span<double> re = Re.Values[..source.Length];
        Span<double> im = Im.Values[..source.Length];
        for (int i = 0; i < source.Length; i++)
        {
            re[i] = source[i].Real;
            im[i] = source[i].Imaginary;
        }
    }

    [MethodImpl(Jit.Hot)]
    public void Store(Span<Complex> target)
    {
        Span<double> re = Re.Values[..target.Length];
        Span<double> im = Im.Values[..target.Length];
        for (int i = 0; i < target.Length; i++)
        {
            target[i] = new Complex(re[i], im[i]);
        }
    }
}
