using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Bridge.Cli.Tests.Project;

/// <summary>The rules of docs/architecture.md.</summary>
public sealed partial class DependencyTests
{
    // A project may use only those that stand before it here, so there can be no circle.
    private static readonly OrderedDictionary<string, string[]> Allowed = new()
    {
        ["Protos"] = [],
        ["Waveforms"] = [],
        ["Numerics"] = [],
        ["Physics"] = ["Numerics", "Waveforms"],
        ["Optimizer"] = ["Numerics", "Physics", "Waveforms"],
        ["Apparatus"] = ["Numerics", "Waveforms"],
        ["DeviceGateway"] = ["Apparatus", "Protos", "Waveforms"],

        // Never Apparatus or DeviceGateway, so that a mistake in either cannot cancel in the simulator.
        ["Simulator"] = ["Physics", "Waveforms"],
        ["Lab"] = ["Protos", "Waveforms", "Numerics", "Physics", "Optimizer", "Apparatus", "DeviceGateway", "Simulator"],
        ["Reports"] = ["Lab", "Protos", "Waveforms", "Numerics", "Physics", "Optimizer", "Apparatus", "DeviceGateway", "Simulator"],
        ["WebConsole"] = ["Lab", "Protos", "Waveforms", "Physics", "Apparatus", "DeviceGateway"],
        ["Cli"] = ["Lab", "Reports", "WebConsole", "Waveforms", "Physics", "Optimizer", "Apparatus", "DeviceGateway"],
    };

    public static TheoryData<string> Projects => [.. SourceProjects];

    private static IEnumerable<string> SourceProjects =>
        Directory.GetDirectories(Path.Combine(Repository.Root, "src")).Select(folder => Path.GetFileName(folder));

    [Theory]
    [MemberData(nameof(Projects))]
    [InlineData("Protos")]
    public void A_project_uses_only_the_earlier_ones_that_it_may(string name)
    {
        var project = XDocument.Load(Path.Combine(FolderOf(name), $"{name}.csproj"));
        var declared = project.Descendants("ProjectReference")
            .Select(reference => Path.GetFileNameWithoutExtension(reference.Attribute("Include")!.Value));
        var compiled = AssemblyOf(name).GetReferencedAssemblies().Select(reference => reference.Name!)
            .Where(reference => reference.StartsWith("Bridge.", StringComparison.Ordinal)).Select(reference => reference["Bridge.".Length..]);

        Assert.Empty(declared.Concat(compiled).Except(Allowed[name]));
        Assert.All(Allowed[name], used => Assert.InRange(Allowed.IndexOf(used), 0, Allowed.IndexOf(name) - 1));
        Assert.DoesNotContain(project.Descendants("Compile"), source => source.Attribute("Include")?.Value.Contains("..") == true);
    }

    [Theory]
    [MemberData(nameof(Projects))]
    public void The_folders_of_a_project_depend_one_way(string name)
    {
        var graph = new FolderGraph(AssemblyOf(name).GetName().Name!, SourcesOf(name));

        Assert.NotEqual(0, graph.Uses);
        Assert.True(!graph.Circles().Any(), string.Join('\n', graph.Circles()));
    }

    [Fact]
    public void A_circle_of_three_folders_is_found_even_through_a_constant_and_an_extension()
    {
        var graph = new FolderGraph("Sample", new Dictionary<string, string>
        {
            ["A/A.cs"] = "class A { int X => B.One; }",
            ["B/B.cs"] = "class B { public const int One = 1; int Y => 2.Twice(); }",
            ["B/C/C.cs"] = "static class C { public static int Twice(this int x) => x; static A? Z => null; }",
            ["D/D.cs"] = "class D : A { }",
        });

        Assert.Equal((4, 3), (graph.Uses, graph.Circles().Count()));
    }

    [Fact]
    public void Planning_a_shot_needs_no_network_serial_or_database_package()
    {
        string restored = File.ReadAllText(Path.Combine(FolderOf("Apparatus"), "obj", "project.assets.json"));
        string gateway = File.ReadAllText(Path.Combine(FolderOf("DeviceGateway"), "obj", "project.assets.json"));

        Assert.Matches(LinkPackage(), gateway);
        Assert.DoesNotMatch(LinkPackage(), restored);
        Assert.DoesNotContain(
            AssemblyOf("Apparatus").GetReferencedAssemblies(), used => used.Name!.StartsWith("System.Net", StringComparison.Ordinal));
    }

    [Fact]
    public void The_command_line_sees_no_other_projects_internals()
    {
        var friends = SourceProjects.SelectMany(name => AssemblyOf(name).GetCustomAttributes<InternalsVisibleToAttribute>())
            .Select(friend => friend.AssemblyName).ToList();

        Assert.Contains("Bridge.Lab", friends);
        Assert.DoesNotContain(AssemblyOf("Cli").GetName().Name, friends);
    }

    [Fact]
    public void Only_the_command_line_prints_or_names_a_flag()
    {
        IEnumerable<string> Offenders(string name) => SourcesOf(name).SelectMany(
            source => PrintOrFlag().Matches(source.Value).Select(found => $"{name}/{source.Key}: {found.Value}"));

        Assert.NotEmpty(Offenders("Cli"));
        Assert.Empty(SourceProjects.Where(name => name != "Cli").SelectMany(Offenders));
    }

    private static string FolderOf(string name) => Path.Combine(Repository.Root, name == "Protos" ? "protos" : $"src/{name}");

    private static Assembly AssemblyOf(string name) => Assembly.Load(name == "Cli" ? "becbridge" : $"Bridge.{name}");

    private static Dictionary<string, string> SourcesOf(string name) => Directory.GetFiles(FolderOf(name), "*.cs", SearchOption.AllDirectories)
        .Select(path => Path.GetRelativePath(FolderOf(name), path))
        .Where(path => path.Split(Path.DirectorySeparatorChar)[0] is not ("bin" or "obj"))
        .ToDictionary(path => path, path => File.ReadAllText(Path.Combine(FolderOf(name), path)));

    // A package that was restored has its version after a slash.
    [GeneratedRegex("\"(Grpc|Google.Protobuf|MQTTnet|Microsoft.AspNetCore|Microsoft.Data|SQLite|System.IO.Ports)[\\w.]*/[0-9]")]
    private static partial Regex LinkPackage();

    [GeneratedRegex(@"\bConsole\.(Write|Out|Error)|[ ""']--[a-z][a-z-]+\b(?!\()")]
    private static partial Regex PrintOrFlag();
}
