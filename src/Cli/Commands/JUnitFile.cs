using System.Text;
using System.Xml;
using System.Xml.Linq;
using Bridge.Cli.Shell;
using Bridge.Lab.Replays;
using Bridge.Lab.Simulated;
using Bridge.Waveforms;

namespace Bridge.Cli.Commands;

/// <summary>Results in the JUnit XML that CI servers show. A failed check is a failure; a file that could not be read is an error.</summary>
internal static class JUnitFile
{
    private const string Suite = "becbridge replay";

    public static void Write(string path, IReadOnlyList<ReplayResult> results)
    {
        XAttribute[] Totals() =>
        [
            new("name", Suite),
            new("tests", results.Count),
            new("failures", results.Count(result => result.Status == ExitStatus.CheckFailed)),
            new("errors", results.Count(result => result.Status > ExitStatus.CheckFailed)),
            new("time", Math.Round(results.Sum(result => result.Time.TotalSeconds), 3)),
        ];

        var suites = new XElement("testsuites", Totals(), new XElement("testsuite", Totals(), results.Select(Case)));
        AtomicFile.Write(path, stream =>
        {
            using var writer = XmlWriter.Create(stream, new XmlWriterSettings { Indent = true, Encoding = new UTF8Encoding(false) });
            suites.Save(writer);
        });
    }

    private static XElement Case(ReplayResult result) => new(
        "testcase",
        new XAttribute("classname", "replay"),
        new XAttribute("name", Legal(result.Name)),
        new XAttribute("time", Math.Round(result.Time.TotalSeconds, 3)),
        result.Status == ExitStatus.Done ? null : new XElement(
            result.Status == ExitStatus.CheckFailed ? "failure" : "error",
            new XAttribute("message", Legal(result.Problems[0])),
            Legal(string.Join('\n', result.Problems))),
        result.Figures is { } figures
            ? new XElement("system-out", Legal(string.Join('\n', [DryRunText.Line(figures), .. result.Warnings])))
            : null);

    /// <summary>A file's name may hold characters that XML cannot, even escaped.</summary>
    private static string Legal(string text) =>
        string.Concat(
            text.EnumerateRunes().Select(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value) ? rune : Rune.ReplacementChar));
}
