using Bridge.Lab;
using Bridge.Reports.Layout;
using Bridge.Reports.Pages;

namespace Bridge.Reports;

/// <summary>A result as one HTML page that needs no network. The same result gives the same bytes.</summary>
public static class HtmlReport
{
    /// <summary>Loads the drawing code on another core. Calling this before a workflow shortens the first report.</summary>
    public static void WarmUp() => Report.WarmUp();

    /// <summary>The ramp, and the cloud before and after.</summary>
    public static string Of(SimulateResult result) => SimulationPage.Of(result).ToHtml();

    /// <summary>The ramp beside the plain one, the search's convergence, and what an apparatus would be sent.</summary>
    public static string Of(OptimizeResult result) => OptimizationPage.Of(result.Search).ToHtml();

    /// <summary>What was asked for beside what reached the atoms, and the margin to each limit.</summary>
    public static string Of(DryRunResult result) => DryRunPage.Of(result).ToHtml();

    /// <summary>The dry run of the optimised ramp, beside that of the plain one.</summary>
    public static string Of(DemoResult result) => DryRunPage.Of(result).ToHtml();

    /// <summary>The data, the fit and its residuals.</summary>
    public static string Of(CalibrationResult result) => CalibrationPage.Of(result).ToHtml();

    /// <summary>The fitted figures, and the images beside their model.</summary>
    public static string Of(TuneResult result) => TuningPage.Of(result).ToHtml();
}
