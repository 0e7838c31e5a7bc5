using Tomlyn.Syntax;

namespace Bridge.Waveforms;

/// <summary>One table of a <see cref="TomlFile"/>. It remembers which keys were asked for, and its errors name file and line.</summary>
internal sealed partial class TomlSection
{
    private readonly TomlFile _file;
    private readonly int _line;
    private readonly OrderedDictionary<string, Entry> _entries = [];
    private readonly List<string> _known = [];

    private TomlSection(TomlFile file, string name, int line) => (_file, Name, _line) = (file, name, line);

    /// <summary>The dotted name, empty for the top of the file.</summary>
    public string Name { get; }

    public IEnumerable<string> Keys => _entries.Keys;

    /// <summary>Whether the key is there. Asking makes it a known key.</summary>
    public bool Has(string key) => Find(key) is not null;

    public TomlSection Table(string key) => OptionalTable(key) ?? throw Missing(key, $"the table [{Qualified(key)}]");

    public TomlSection? OptionalTable(string key) => Find(key) switch
    {
        null => null,
        { Value: TomlSection table } => table,
        _ => throw Error(key, $"must be a table. Write it as [{Qualified(key)}]."),
    };

    /// <summary>An array of tables, empty if the key is absent.</summary>
    public IReadOnlyList<TomlSection> Tables(string key) => Find(key) switch
    {
        null => [],
        { Value: List<TomlSection> tables } => tables,
        _ => throw Error(key, $"must be an array of tables. Write each as [[{Qualified(key)}]]."),
    };

    /// <summary>A refusal that reads "file, line 7: table.key <paramref name="complaint"/>".</summary>
    public InputException Error(string key, string complaint) =>
        At(_entries.TryGetValue(key, out var entry) ? entry.Line : _line, $"{Qualified(key)} {complaint}");

    /// <summary>A refusal that reads "file, line 3: [table] <paramref name="complaint"/>".</summary>
    public InputException Error(string complaint) => At(_line, Name.Length == 0 ? $"the file {complaint}" : $"[{Name}] {complaint}");

    /// <summary>The key's value as it was parsed, for edits in place.</summary>
    public ValueSyntax? SyntaxOf(string key) => _entries.GetValueOrDefault(key)?.Value as ValueSyntax;

    public void RejectUnknownKeys()
    {
        foreach (var (key, entry) in _entries)
        {
            if (!_known.Contains(key))
            {
                string what = entry.Value is ValueSyntax ? "key" : "table";
                string place = Name.Length == 0 ? "" : $" in [{Name}]";
                throw At(entry.Line, $"unknown {what} {Spelling.Quote(key)}{place}. {RemedyForUnknown(key)}");
            }

            (entry.Value as TomlSection)?.RejectUnknownKeys();
            (entry.Value as List<TomlSection>)?.ForEach(table => table.RejectUnknownKeys());
        }
    }

    public static TomlSection Build(TomlFile file)
    {
        var root = new TomlSection(file, "", 0);
        root.AddAll(file.Document.KeyValues);
        foreach (var table in file.Document.Tables)
        {
            var (parent, key) = root.Descend(table.Name!);
            int line = LineOf(table.Name!);
            (table is TableArraySyntax ? parent.AppendTable(key, line) : parent.Child(key, line)).AddAll(table.Items);
        }

        return root;
    }

    private string RemedyForUnknown(string key)
    {
        var home = _file.Root._entries.Values.Select(entry => entry.Value).OfType<TomlSection>()
            .FirstOrDefault(table => table._known.Contains(key) && !table._entries.ContainsKey(key));
        return home is not null ? $"Move it under [{home.Name}]." : _known.Count == 0 ? "Remove it." : Spelling.Suggest(key, _known);
    }

    private Entry? Find(string key)
    {
        if (!_known.Contains(key))
        {
            _known.Add(key);
        }

        return _entries.GetValueOrDefault(key);
    }

    private InputException Missing(string key, string? what = null)
    {
        // Keys that nobody has asked for yet may be sound, so a maximum is never offered as a misspelt minimum.
        static string Unsided(string name) => name.Replace("min", "max", StringComparison.Ordinal);
        var unread = _entries.Keys.Where(other => !_known.Contains(other) && Unsided(other) != Unsided(key));
        what ??= $"the key {Qualified(key)}";
        return Spelling.Nearest(key, unread) is { } slip
            ? At(_entries[slip].Line, $"{what} is missing, but there is {Spelling.Quote(slip)}. Did you mean '{key}'?")
            : At(_line, $"{what} is missing. Add it.");
    }

    private InputException At(int line, string message) => line == 0 ? _file.Error(message) : new($"{_file.Name}, line {line}: {message}");

    private string Qualified(string key) => Name.Length == 0 ? key : $"{Name}.{key}";

    private void AddAll(IEnumerable<KeyValueSyntax> pairs)
    {
        static IEnumerable<KeyValueSyntax> PairsOf(InlineTableSyntax table) => table.Items.Select(item => item.KeyValue!);
        foreach (var pair in pairs)
        {
            var (parent, key) = Descend(pair.Key!);
            int line = LineOf(pair.Key!);
            if (pair.Value is InlineTableSyntax table)
            {
                parent.Child(key, line).AddAll(PairsOf(table));
            }
            else if (pair.Value is ArraySyntax { Items.ChildrenCount: > 0 } array && array.Items.All(item => item.Value is InlineTableSyntax))
            {
                foreach (var item in array.Items)
                {
                    parent.AppendTable(key, LineOf(item)).AddAll(PairsOf((InlineTableSyntax)item.Value!));
                }
            }
            else if (!parent._entries.TryAdd(key, new Entry(pair.Value!, line)))
            {
                throw At(line, $"{parent.Qualified(key)} is given twice. Keep one.");
            }
        }
    }

    private (TomlSection Parent, string Key) Descend(KeySyntax path)
    {
        const int DeepestPath = 16;
        if (path.DotKeys.ChildrenCount > DeepestPath)
        {
            throw At(LineOf(path), $"this key is nested more than {DeepestPath} deep. Remove it.");
        }

        var (parent, key) = (this, TextOf(path.Key));
        foreach (var step in path.DotKeys)
        {
            (parent, key) = (parent.Child(key, LineOf(path)), TextOf(step.Key));
        }

        return (parent, key);
    }

    private TomlSection Child(string key, int line)
    {
        _entries.TryAdd(key, new Entry(new TomlSection(_file, Qualified(key), line), line));
        return _entries[key].Value switch
        {
            TomlSection table => table,
            List<TomlSection> tables => tables[^1],
            _ => throw At(line, $"{Qualified(key)} is both a value and a table. Keep one."),
        };
    }

    private TomlSection AppendTable(string key, int line)
    {
        _entries.TryAdd(key, new Entry(new List<TomlSection>(), line));
        var tables = _entries[key].Value as List<TomlSection> ?? throw At(line, $"{Qualified(key)} is given twice. Keep one.");
        tables.Add(new TomlSection(_file, Qualified(key), line));
        return tables[^1];
    }

    private static string TextOf(BareKeyOrStringValueSyntax? key) =>
        (key as BareKeySyntax)?.Key?.Text ?? (key as StringValueSyntax)?.Value ?? "";

    private static int LineOf(SyntaxNode node) => node.Span.Start.Line + 1;

    private sealed record Entry(object Value, int Line);
}
