using Bridge.Examples;
using Bridge.Optimizer;

KrotovResult? result = args switch
{
    ["two-levels"] => Krotov.Solve(TwoLevels.Problem(), TwoLevels.Options),
    ["soliton"] => Soliton.Move(),
    ["own-system"] => Krotov.Solve(OwnSystem.Problem()),
    _ => null,
};
if (result is not null)
{
    Console.WriteLine(
        $"J fell from {result.History[0]:G3} to {result.Cost:G3} in {result.History.Count - 1} iterations ({result.StopReason}).");
    return 0;
}

if (args is ["paper-figures", string experiment, string folder])
{
    PaperFigures.Draw(experiment, folder);
    return 0;
}

Console.Error.WriteLine("Give one of: two-levels, soliton, own-system, paper-figures EXPERIMENT FOLDER");
return 2;
