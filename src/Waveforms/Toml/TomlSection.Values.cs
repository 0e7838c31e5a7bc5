using Tomlyn.Syntax;
using static System.FormattableString;

namespace Bridge.Waveforms;

// The typed getters. Each plain one refuses an absent key, and each Optional one returns null for it.
internal sealed partial class TomlSection
{
    public double Number(string key, Bounds? bounds = null) => OptionalNumber(key, bounds) ?? throw Missing(key);

    public double? OptionalNumber(string key, Bounds? bounds = null) => Find(key) is { } entry ? ToNumber(key, entry.Value, bounds) : null;

    public int Integer(string key, Bounds? bounds = null) => OptionalInteger(key, bounds) ?? throw Missing(key);

    public int? OptionalInteger(string key, Bounds? bounds = null) => OptionalNumber(key, bounds) switch
    {
        null => null,
        double value when value == (int)value => (int)value,
        double value => throw Error(key, Invariant($"is {value}. It must be a whole number, and at most {int.MaxValue}.")),
    };

    public bool? OptionalBoolean(string key) => Find(key) switch
    {
        null => null,
        { Value: BooleanValueSyntax flag } => flag.Value,
        _ => throw Error(key, "must be true or false, without quotes."),
    };

    public string Text(string key) => OptionalText(key) ?? throw Missing(key);

    public string? OptionalText(string key) => Find(key) is { } entry ? ToText(key, entry.Value) : null;

    /// <summary>One of the choices, in any letter case. It is returned as the choices spell it.</summary>
    public string Choice(string key, params string[] choices) => OptionalChoice(key, choices) ?? throw Missing(key);

    public string? OptionalChoice(string key, params string[] choices) =>
        OptionalText(key) is { } text ? ToChoice(key, text, choices) : null;

    public string[]? OptionalChoices(string key, params string[] choices) =>
        OptionalTexts(key)?.Select(text => ToChoice(key, text, choices)).ToArray();

    public string[]? OptionalTexts(string key) =>
        Find(key) is { } entry ? [.. Items(key, entry.Value).Select(item => ToText(key, item))] : null;

    public bool IsList(string key) => Find(key)?.Value is ArraySyntax;

    public double[] Numbers(string key, Bounds? bounds = null) => OptionalNumbers(key, bounds) ?? throw Missing(key);

    public double[]? OptionalNumbers(string key, Bounds? bounds = null) =>
        Find(key) is { } entry ? [.. Items(key, entry.Value).Select(item => ToNumber(key, item, bounds))] : null;

    private IEnumerable<object> Items(string key, object value) =>
        (value as ArraySyntax)?.Items.Select(item => item.Value!) ?? throw Error(key, "must be a list. Put its values in square brackets.");

    private double ToNumber(string key, object value, Bounds? bounds)
    {
        double number = value switch
        {
            IntegerValueSyntax whole => whole.Value,
            FloatValueSyntax real => real.Value,
            StringValueSyntax text =>
                throw Error(key, $"is the text {Spelling.Quote(text.Value)}. Write a bare number, with no quotes or unit."),
            _ => throw Error(key, "must be a number, such as 1.5."),
        };

        if (!double.IsFinite(number))
        {
            throw Error(key, Invariant($"is {number}. It must be a finite number."));
        }

        return bounds?.Contains(number) ?? true ? number : throw Error(key, Invariant($"is {number}. It must be {bounds}."));
    }

    private string ToText(string key, object value) =>
        (value as StringValueSyntax)?.Value ?? throw Error(key, "must be text. Put it in double quotes.");

    private string ToChoice(string key, string text, string[] choices) =>
        Array.Find(choices, choice => choice.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? throw Error(key, $"cannot be {Spelling.Quote(text)}. {Spelling.Suggest(text, choices)}");
}
