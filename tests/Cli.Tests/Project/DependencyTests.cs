using System.Reflection;
using System.Xml.Linq;

namespace Bridge.Cli.Tests.Project;

/// <summary>
/// Above all, the gateway and the simulator share no code but the waveform's, so a mistake in one cannot cancel in the other.
/// </summary>
public sealed class DependencyTests
{
    private static readonly Dictionary<string, string[]> Allowed = new()
    {
        ["Protos"] = [],
        ["Waveforms"] = [],
        ["Numerics"] = [],
        ["Physics"] = ["Numerics", "Waveforms"],
        ["Optimizer"] = ["Numerics", "Physics", "Waveforms"],
        ["DeviceGateway"] = ["Protos", "Waveforms"],
        ["Simulator"] = ["Physics", "Waveforms"],
    };

    public static TheoryData<string> Libraries =>
        ["Protos", .. Directory.GetDirectories(Path.Combine(Repository.Root, "src"))
            .Select(folder => Path.GetFileName(folder)).Where(name => name != "Cli")];

    [Theory]
    [MemberData(nameof(Libraries))]
    public void A_library_uses_only_the_projects_that_it_may(string library)
    {
        var project = XDocument.Load(Path.Combine(Repository.Root, library == "Protos" ? "protos" : $"src/{library}", $"{library}.csproj"));
        var declared = project.Descendants("ProjectReference")
            .Select(reference => Path.GetFileNameWithoutExtension(reference.Attribute("Include")!.Value));
        var compiled = Assembly.Load($"Bridge.{library}").GetReferencedAssemblies().Select(reference => reference.Name!)
            .Where(name => name.StartsWith("Bridge.", StringComparison.Ordinal)).Select(name => name["Bridge.".Length..]);

        Assert.Empty(declared.Concat(compiled).Except(Allowed[library]));
        Assert.DoesNotContain(project.Descendants("Compile"), source => source.Attribute("Include")?.Value.Contains("..") == true);
    }
}
