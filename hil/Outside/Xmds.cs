using System.Diagnostics;
using System.Text.Json;

namespace Bridge.Hil.Outside;

/// <summary>The paper's case, solved by XMDS2.</summary>
internal sealed class Xmds : IDisposable
{
    private static readonly string Folder = Path.Combine(Repository.Root, "hil", "Outside");

    private readonly TempFolder _build = new();

    /// <summary>Compiles the script, with another integrator or tolerance if one is given.</summary>
    public Xmds(string algorithm = "ARK89", string tolerance = "1e-6")
    {
        string script = File.ReadAllText(Path.Combine(Folder, "paper.xmds"));
        _build.Write("paper.xmds", script.Replace("\"ARK89\"", $"\"{algorithm}\"", StringComparison.Ordinal)
            .Replace("\"1e-6\"", $"\"{tolerance}\"", StringComparison.Ordinal));
        Shell("xmds2 paper.xmds");
    }

    /// <summary>The four figures and the seconds that the ramp took, under K = K0 (1 + swing × S).</summary>
    public JsonElement Run(double swing) =>
        JsonElement.Parse(
            Shell(FormattableString.Invariant($"./paper --swing={swing} | /usr/bin/python3 '{Path.Combine(Folder, "figures.py")}'")));

    public void Dispose() => _build.Dispose();

    private string Shell(string command)
    {
        using var shell =
            Process.Start(new ProcessStartInfo("sh", ["-c", command]) { WorkingDirectory = _build.Root, RedirectStandardOutput = true })!;
        string printed = shell.StandardOutput.ReadToEnd();
        shell.WaitForExit();
        return shell.ExitCode == 0 ? printed : throw new InvalidOperationException($"'{command}' failed: {printed}");
    }
}
