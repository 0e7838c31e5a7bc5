using System.Text.Json.Nodes;
using Bridge.DeviceGateway.Security;
using Bridge.Lab.Common;
using Bridge.Waveforms;

namespace Bridge.Lab.Starter;

/// <summary>The files that a lab needs before its first shot.</summary>
internal static class FirstFiles
{
    private static readonly string[] Templates = ["experiment.toml", "apparatus.toml"];

    public static WorkflowResult WriteTemplates(string folder)
    {
        AtomicFile.PrepareFolder(folder.Length == 0 ? "." : folder);
        string[] paths = [.. Templates.Select(name => Path.Combine(folder, name))];
        string[] kept = [.. paths.Where(Path.Exists)];
        string[] written = [.. paths.Except(kept)];
        foreach (string path in written)
        {
            using var template = typeof(FirstFiles).Assembly.GetManifestResourceStream($"starter/{Path.GetFileName(path)}")!;
            AtomicFile.Write(path, template.CopyTo);
        }

        string[] lines = [.. written.Select(path => $"Wrote {path}."), .. kept.Select(path => $"{path} exists, and was left as it is.")];
        return new PlainResult(
            new JsonObject { ["written"] = Json.Array(written), ["kept"] = Json.Array(kept) }, string.Join(Environment.NewLine, lines));
    }

    public static WorkflowResult MakeCredentials(string folder, IReadOnlyList<string> hosts)
    {
        string[] names = hosts.Count > 0 ? [.. hosts] : [Environment.MachineName];
        Credentials.Create(folder, names, TimeProvider.System);
        return new PlainResult(
            new JsonObject { ["folder"] = folder, ["hosts"] = Json.Array(names) },
            $"""
            Wrote a certificate for {string.Join(", ", names)}, its key and a token to {folder}.
            Give each client a folder with {Credentials.CertificateFile} and {Credentials.TokenFile}. {Credentials.KeyFile} stays here.
            """);
    }
}
