namespace Bridge.DeviceGateway.Drivers.Scpi;

/// <summary>The voltages that a generator's lowest and highest codes give. With no amplitude it is a DC level.</summary>
internal readonly record struct Window(double Offset, double Amplitude)
{
    public static Window Of(Table table, Capabilities model) => new(table.Offset, table.Scale * 2 * model.MaxCode);
}

/// <summary>
/// Moves a generator's output in small steps, by shifting and scaling its window. That works whatever the generator is playing,
/// and needs no change of function, which would make the output jump.
/// </summary>
internal sealed class GeneratorLevels(ScpiChannel scpi, string source, Capabilities model, OutputLimits limits, TimeProvider clock)
{
    // The instruments keep four digits of each setting.
    private const double ReadBackVolts = 1e-3;

    /// <summary>The narrowest window that has this level at one end and stays inside the limits.</summary>
    public Window Around(double level)
    {
        double half = model.MinSpanVolts / 2;
        return new Window(
            level + model.MinSpanVolts <= Math.Min(limits.Max, model.MaxVolts) ? level + half : level - half, model.MinSpanVolts);
    }

    public async Task<Window> ReadAsync(CancellationToken cancellation)
    {
        bool dc = await scpi.ReadWordAsync($"{source}FUNC?", cancellation) == "DC";
        return new Window(
            await scpi.ReadNumberAsync($"{source}VOLT:OFFS?", cancellation),
            dc ? 0 : await scpi.ReadNumberAsync($"{source}VOLT?", cancellation));
    }

    /// <summary>
    /// With the output off. Goes through no offset, since an amplitude that does not fit beside the old one would be clamped.
    /// </summary>
    public Task JumpAsync(Window window, CancellationToken cancellation) =>
        scpi.SetAsync([SetOffset(0), SetAmplitude(window.Amplitude), SetOffset(window.Offset)], cancellation);

    /// <summary>With the output on.</summary>
    public async Task WalkAsync(Window from, Window to, CancellationToken cancellation)
    {
        double farthest = Math.Abs(to.Offset - from.Offset) + (Math.Abs(to.Amplitude - from.Amplitude) / 2);
        int count = (int)Math.Clamp(Math.Ceiling(farthest / limits.MaxStep), 1, OutputLimits.MostSteps);
        for (int step = 1; step <= count; step++)
        {
            string offset = SetOffset(double.Lerp(from.Offset, to.Offset, (double)step / count));
            string amplitude = SetAmplitude(double.Lerp(from.Amplitude, to.Amplitude, (double)step / count));

            // The window moves while it is narrow, so that between the two commands it never sticks out beyond the old or the new one.
            await scpi.SetAsync(
                to.Amplitude == 0 ? [offset] : to.Amplitude < from.Amplitude ? [amplitude, offset] : [offset, amplitude], cancellation);
            await clock.PauseAsync(limits.StepPause, cancellation);
        }
    }

    public async Task ExpectAsync(Window window, CancellationToken cancellation)
    {
        await scpi.ExpectAsync($"{source}VOLT:OFFS?", window.Offset, ReadBackVolts, cancellation);
        if (window.Amplitude > 0)
        {
            await scpi.ExpectAsync($"{source}VOLT?", window.Amplitude, Math.Max(ReadBackVolts, 5e-4 * window.Amplitude), cancellation);
        }
    }

    private string SetOffset(double volts) => $"{source}VOLT:OFFS {ScpiChannel.Number(volts)}";

    private string SetAmplitude(double volts) => $"{source}VOLT {ScpiChannel.Number(Math.Max(volts, model.MinSpanVolts))}";
}
