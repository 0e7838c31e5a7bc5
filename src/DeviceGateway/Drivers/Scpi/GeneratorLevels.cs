using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Links;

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
    private double _leastVolts = model.MinSpanVolts;

    /// <summary>The window that was last sent or read; null where someone else may have set it.</summary>
    public Window? Last { get; set; }

    /// <summary>The narrowest window within reach that stays inside the limits. It has this level at one end, if there is room.</summary>
    public Window Around(double level)
    {
        double top = Math.Min(limits.Max, model.MaxVolts);
        double low = level + _leastVolts <= top ? level : Math.Max(level - _leastVolts, limits.Min);
        return new Window(low + (_leastVolts / 2), _leastVolts);
    }

    public Setting OffsetSetting(Window window) => Setting.Number("offset", $"{source}VOLT:OFFS?", window.Offset, ReadBackVolts);

    public Setting AmplitudeSetting(Window window) =>
        Setting.Number("amplitude", $"{source}VOLT?", window.Amplitude, Math.Max(ReadBackVolts, 5e-4 * window.Amplitude));

    public async Task<Window> ReadAsync(CancellationToken cancellation)
    {
        bool dc = await scpi.ReadWordAsync($"{source}FUNC?", cancellation) == "DC";
        var window = new Window(
            await scpi.ReadNumberAsync($"{source}VOLT:OFFS?", cancellation),
            dc ? 0 : await scpi.ReadNumberAsync($"{source}VOLT?", cancellation));
        if (!dc)
        {
            await ReadLeastAmplitudeAsync(cancellation);
        }

        Last = window;
        return window;
    }

    /// <summary>
    /// With the attenuators held, the model's least amplitude may be out of reach (33500 User's Guide, p. 93), so the generator is asked.
    /// </summary>
    public async Task ReadLeastAmplitudeAsync(CancellationToken cancellation) =>
        _leastVolts = Math.Max(model.MinSpanVolts, await scpi.ReadNumberAsync($"{source}VOLT? MIN", cancellation));

    /// <summary>
    /// With the output off. Switching attenuators later would interrupt the output, so they are held for the widest levels to come.
    /// </summary>
    public async Task SetRangeAsync(Window window, CancellationToken cancellation)
    {
        await scpi.SetAsync([AutoRange(on: true)], cancellation);
        _leastVolts = model.MinSpanVolts;
        await JumpAsync(window.Amplitude == 0 ? Around(window.Offset) : window, cancellation);
        await HoldRangeAsync(cancellation);
        await ReadLeastAmplitudeAsync(cancellation);
    }

    public Task HoldRangeAsync(CancellationToken cancellation) => scpi.SetAsync([AutoRange(on: false)], cancellation);

    /// <summary>
    /// With the output off. Goes through no offset, since an amplitude that does not fit beside the old one would be clamped.
    /// </summary>
    public Task JumpAsync(Window window, CancellationToken cancellation)
    {
        Last = window;
        return scpi.SetAsync([SetOffset(0), SetAmplitude(window.Amplitude), SetOffset(window.Offset)], cancellation);
    }

    /// <summary>With the output on.</summary>
    public async Task WalkAsync(Window from, Window to, CancellationToken cancellation)
    {
        foreach (var window in Steps(from, to))
        {
            cancellation.ThrowIfCancellationRequested();
            Last = window;
            await scpi.SetAsync(Commands(window, narrows: to.Amplitude < from.Amplitude), cancellation);
            await clock.PauseAsync(limits.StepPause, cancellation);
        }
    }

    /// <summary>The messages of a walk. The first repeats where it starts, in case that was sent and did not arrive.</summary>
    public IEnumerable<string> WalkMessages(Window from, Window to) =>
        Steps(from, to).Prepend(from).Select(window => ScpiChannel.Compound(Commands(window, narrows: to.Amplitude < from.Amplitude)));

    public string AutoRange(bool on) => $"{source}VOLT:RANG:AUTO {(on ? "ON" : "OFF")}";

    public string SetOffset(double volts) => $"{source}VOLT:OFFS {ScpiChannel.Number(volts)}";

    private IEnumerable<Window> Steps(Window from, Window to)
    {
        double farthest = Math.Abs(to.Offset - from.Offset) + (Math.Abs(to.Amplitude - from.Amplitude) / 2);
        int count = (int)Math.Clamp(Math.Ceiling(farthest / limits.MaxStep), 1, OutputLimits.MostSteps);
        return Enumerable.Range(1, count)
            .Select(step => (double)step / count)
            .Select(share => new Window(double.Lerp(from.Offset, to.Offset, share), double.Lerp(from.Amplitude, to.Amplitude, share)));
    }

    // The window moves while it is narrow, so that between the two commands it never sticks out beyond the old or the new one.
    private string[] Commands(Window window, bool narrows)
    {
        string offset = SetOffset(window.Offset);
        if (window.Amplitude == 0)
        {
            return [offset];
        }

        return narrows ? [SetAmplitude(window.Amplitude), offset] : [offset, SetAmplitude(window.Amplitude)];
    }

    private string SetAmplitude(double volts) => $"{source}VOLT {ScpiChannel.Number(Math.Max(volts, _leastVolts))}";
}
