using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Bridge.Cli.Tests.Project;

/// <summary>Which folder of a project uses which, as the compiler sees it. A subfolder counts as a folder of its own.</summary>
internal sealed class FolderGraph
{
    private const string ImplicitUsings = """
        global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq;
        global using System.Net.Http; global using System.Threading; global using System.Threading.Tasks;
        """;

    private static readonly PortableExecutableReference[] Libraries =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    // For each pair of folders, one place where the first uses the second.
    private readonly Dictionary<(string From, string To), string> _uses = [];

    /// <param name="assembly">The project's assembly name, which other projects' InternalsVisibleTo know.</param>
    /// <param name="sources">Each file's text, by its path within the project.</param>
    public FolderGraph(string assembly, IReadOnlyDictionary<string, string> sources)
    {
        SyntaxTree[] trees = [.. sources.Select(source => CSharpSyntaxTree.ParseText(source.Value, path: source.Key))];
        var others = Libraries.Where(library => Path.GetFileNameWithoutExtension(library.FilePath) != assembly);
        var compilation = CSharpCompilation.Create(assembly, [.. trees, CSharpSyntaxTree.ParseText(ImplicitUsings)], others);

        // Binding is slow, so a name is bound only if it could show a use that is not known yet.
        var homes = trees.SelectMany(tree => DeclaredNames(tree).Select(name => (Name: name, Folder: FolderOf(tree))))
            .ToLookup(declared => declared.Name, declared => declared.Folder);
        foreach (var tree in trees)
        {
            string from = FolderOf(tree);
            var model = compilation.GetSemanticModel(tree);
            foreach (var name in tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>())
            {
                if (homes[name.Identifier.Text].Any(to => to != from && !_uses.ContainsKey((from, to)))
                    && model.GetSymbolInfo(name).Symbol is { Kind: not SymbolKind.Namespace, Locations: [{ SourceTree: { } home }, ..] }
                    && FolderOf(home) != from)
                {
                    _uses.TryAdd((from, FolderOf(home)), $"{tree.FilePath} uses {name.Identifier.Text} of {home.FilePath}");
                }
            }
        }
    }

    public int Uses => _uses.Count;

    /// <summary>Every use that lies on a circle.</summary>
    public IEnumerable<string> Circles() => _uses.Where(use => Reaches(use.Key.To, use.Key.From, [])).Select(use => use.Value);

    private static string FolderOf(SyntaxTree tree) => Path.GetDirectoryName(tree.FilePath) ?? "";

    private static IEnumerable<string> DeclaredNames(SyntaxTree tree) => tree.GetRoot().DescendantNodes().Select(node => node switch
    {
        BaseTypeDeclarationSyntax type => type.Identifier.Text,
        DelegateDeclarationSyntax type => type.Identifier.Text,
        MethodDeclarationSyntax method => method.Identifier.Text,
        PropertyDeclarationSyntax property => property.Identifier.Text,
        _ => "",
    });

    private bool Reaches(string from, string goal, HashSet<string> seen) =>
        from == goal || (seen.Add(from) && _uses.Keys.Any(use => use.From == from && Reaches(use.To, goal, seen)));
}
