using System.Diagnostics;
using System.Text.Json;

namespace Bridge.Hil.Outside;

/// <summary>A cloud solved by XMDS2: "paper" in one dimension, or "falling" in three.</summary>
internal sealed class Xmds : IDisposable
{
    private static readonly string Folder = Path.Combine(Repository.Root, "hil", "Outside");

    private readonly TempFolder _build = new();
    private readonly string _name;

    /// <summary>Compiles a script, with another integrator or tolerance if one is given.</summary>
    public Xmds(string name = "paper", string algorithm = "ARK89", string tolerance = "1e-6")
    {
        _name = name;
        string script = File.ReadAllText(Path.Combine(Folder, $"{name}.xmds"));
        _build.Write($"{name}.xmds", script.Replace("\"ARK89\"", $"\"{algorithm}\"", StringComparison.Ordinal)
            .Replace("\"1e-6\"", $"\"{tolerance}\"", StringComparison.Ordinal));
        Shell($"xmds2 {name}.xmds");
    }

    /// <summary>The figures, and the seconds that the script says it took.</summary>
    public JsonElement Run(string arguments)
    {
        string figures = Path.Combine(Folder, _name == "paper" ? "figures.py" : $"{_name}.py");
        return JsonElement.Parse(Shell($"./{_name} {arguments} | /usr/bin/python3 '{figures}'"));
    }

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
