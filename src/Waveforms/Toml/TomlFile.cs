using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Bridge.Waveforms;

/// <summary>A TOML file, read strictly. Ask for every key that you know, then call <see cref="RejectUnknownKeys"/>.</summary>
internal sealed class TomlFile
{
    private TomlFile(string text, string name, DocumentSyntax document)
    {
        Text = text;
        Name = name;
        Document = document;
        Root = TomlSection.Build(this);
    }

    /// <summary>The path or label that messages use.</summary>
    public string Name { get; }

    public string Text { get; }

    /// <summary>The keys above the first table.</summary>
    public TomlSection Root { get; }

    public DocumentSyntax Document { get; }

    public static TomlFile Load(string path, int formatVersion = 1) => Parse(InputFile.ReadText(path), path, formatVersion);

    /// <summary>Parses the text, and refuses it if its optional <c>format_version</c> is above the one given.</summary>
    public static TomlFile Parse(string text, string name, int formatVersion = 1)
    {
        text = text.TrimStart('\uFEFF');
        text = text.Contains('\n', StringComparison.Ordinal) ? text : text.Replace('\r', '\n');
        DocumentSyntax document;
        try
        {
            document = SyntaxParser.Parse(text, name, validate: true);
        }
        catch (TomlException error)
        {
            throw new InputException($"{name}: not valid TOML ({error.Message}). Check that it is the right file.", error);
        }

        if (document.HasErrors)
        {
            throw TomlSyntaxError.Explain(text, name, document);
        }

        var file = new TomlFile(text, name, document);
        FormatVersion.Require(name, file.Root.OptionalInteger(FormatVersion.Key, Bounds.AtLeast(1)) ?? 1, formatVersion);
        return file;
    }

    public TomlSection Table(string name) => Root.Table(name);

    public TomlSection? OptionalTable(string name) => Root.OptionalTable(name);

    /// <summary>Refuses the first key or table that nobody asked for.</summary>
    public void RejectUnknownKeys() => Root.RejectUnknownKeys();

    /// <summary>A refusal of the file as a whole.</summary>
    public InputException Error(string message) => new($"{Name}: {message}");
}
