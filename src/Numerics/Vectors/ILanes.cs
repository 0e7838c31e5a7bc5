namespace Bridge.Numerics.Vectors;

/// <summary>A vector of doubles. Kernels are written once against this, and the runtime compiles them for each width.</summary>
internal interface ILanes<T>
    where T : struct, ILanes<T>
{
    static abstract int Count { get; }

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T All(double value);

    static abstract T Load(ref double source, nint index);

    static abstract void Store(T value, ref double target, nint index);

    /// <summary>c + a b, fused where the processor can.</summary>
    static abstract T AddProduct(T c, T a, T b);

    /// <summary>c − a b, fused where the processor can.</summary>
    static abstract T SubtractProduct(T c, T a, T b);

    static abstract T Round(T value);

    static abstract T Reverse(T value);

    static abstract double Sum(T value);

    /// <summary>Transposes the square of <see cref="Count"/> vectors that starts at <paramref name="block"/>.</summary>
    static abstract void Transpose(ref double block);
}
