using System.Text;
using System.Xml;
using System.Xml.Linq;
using Bridge.Cli.Shell;
using Bridge.Lab;
using Bridge.Waveforms;

namespace Bridge.Cli.Commands;

/// <summary>Results in the JUnit XML that CI servers show. A failed check is a failure; a file that could not be read is an error.</summary>
internal static class JUnitFile
{
    private const string Suite = "becbridge replay";

    public static void Write(string path, IReadOnlyList<ReplayedCase> cases)
    {
        XAttribute[] Totals() =>
        [
            new("name", Suite),
            new("tests", cases.Count),
            new("failures", cases.Count(each => each.Outcome == ReplayOutcome.Failed)),
            new("errors", cases.Count(each => each.Outcome > ReplayOutcome.Failed)),
            new("time", Math.Round(cases.Sum(each => each.Time.TotalSeconds), 3)),
        ];

        var suites = new XElement("testsuites", Totals(), new XElement("testsuite", Totals(), cases.Select(Case)));
        AtomicFile.Write(path, stream =>
        {
            using var writer = XmlWriter.Create(stream, new XmlWriterSettings { Indent = true, Encoding = new UTF8Encoding(false) });
            suites.Save(writer);
        });
    }

    private static XElement Case(ReplayedCase replayed)
    {
        var element = new XElement(
            "testcase",
            new XAttribute("classname", "replay"),
            new XAttribute("name", Legal(replayed.Name)),
            new XAttribute("time", Math.Round(replayed.Time.TotalSeconds, 3)));
        if (replayed.Outcome != ReplayOutcome.Passed)
        {
            string[] problems = [.. replayed.Problems.Select(problem => Legal(FlagNames.In(problem)))];
            string kind = replayed.Outcome == ReplayOutcome.Failed ? "failure" : "error";
            element.Add(new XElement(kind, new XAttribute("message", problems[0]), string.Join('\n', problems)));
        }

        if (replayed.FigureLine is { } figures)
        {
            element.Add(new XElement("system-out", Legal(string.Join('\n', [figures, .. replayed.Warnings]))));
        }

        return element;
    }

    /// <summary>A file's name may hold characters that XML cannot, even escaped.</summary>
    private static string Legal(string text) =>
        string.Concat(
            text.EnumerateRunes().Select(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value) ? rune : Rune.ReplacementChar));
}
