using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Bridge.Waveforms;

namespace Bridge.Cli.Shell;

/// <summary>Arguments and flags that read alike in every command and every locale.</summary>
internal static class Flags
{
    /// <summary>A positional argument. The parser would otherwise take a misspelt flag for one.</summary>
    public static Argument<string> Argument(string name, string description, bool optional = false)
    {
        var argument =
            new Argument<string>(name) { Description = description, Arity = optional ? ArgumentArity.ZeroOrOne : ArgumentArity.ExactlyOne };
        argument.Validators.Add(RejectFlags);
        return argument;
    }

    /// <summary>One or more positional arguments.</summary>
    public static Argument<string[]> Arguments(string name, string description)
    {
        var argument = new Argument<string[]>(name) { Description = description, Arity = ArgumentArity.OneOrMore };
        argument.Validators.Add(RejectFlags);
        return argument;
    }

    public static Option<string> File(string name, string description, bool required = false) => Text(name, "FILE", description, required);

    public static Option<string> Text(string name, string placeholder, string description, bool required = false) =>
        new(name) { Description = description, HelpName = placeholder, Required = required };

    public static Option<bool> Switch(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero };

    public static Option<string> Choice(string name, string description, string[] choices, bool required = false) =>
        Parsed(name, string.Join('|', choices), description, required, text =>
            Array.Find(choices, choice => choice.Equals(text, StringComparison.OrdinalIgnoreCase))
            ?? throw new FormatException(Spelling.Suggest(text, choices)));

    /// <summary><c>--out DIR</c>, with a default unless that is null.</summary>
    public static Option<string> Out(string? folder = "out")
    {
        var option = Text("--out", "DIR", "The folder to write to.");
        option.DefaultValueFactory = folder is null ? null : _ => folder;
        return option;
    }

    /// <summary>A number with a decimal point. The parser's own would read 1,5 as 15.</summary>
    public static Option<double?> Number(string name, string description, bool required = false) =>
        Parsed<double?>(name, "X", description, required, text => ToNumber(text));

    public static Option<int?> Integer(string name, string description, bool required = false) =>
        Parsed<int?>(name, "N", description, required, text =>
            ToNumber(text) is var number && number == (int)number
                ? (int)number
                : throw new FormatException("It must be a whole number."));

    // Which numbers make sense is the workflow's to say.
    private static double ToNumber(string text) => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
        ? number
        : throw new FormatException("Write a number, such as 1.5 or 2e-3.");

    private static Option<T> Parsed<T>(string name, string placeholder, string description, bool required, Func<string, T> parse) =>
        new(name)
        {
            Description = description,
            HelpName = placeholder,
            Required = required,
            CustomParser = result =>
            {
                try
                {
                    return parse(result.Tokens[0].Value);
                }
                catch (FormatException error)
                {
                    result.AddError($"{name} cannot be {Spelling.Quote(result.Tokens[0].Value)}. {error.Message}");
                    return default;
                }
            },
        };

    private static void RejectFlags(ArgumentResult result)
    {
        if (result.Tokens.Any(token => token.Value.StartsWith("--", StringComparison.Ordinal)))
        {
            result.AddError("Unknown flag.");
        }
    }
}
