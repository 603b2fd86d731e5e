using System.Text.Json;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Server.Cli;

/// <summary>Words a refusal for the command line, where the field <c>dateOrder</c> is <c>--date-order</c>.</summary>
internal static class FlagProblems
{
    public static InvalidInputException WithFlagNames(InvalidInputException error) =>
        new([.. error.Problems.Select(WithFlagName)]);

    private static Problem WithFlagName(Problem problem)
    {
        if (problem.Path.Length == 0)
        {
            return problem;
        }

        var flag = $"--{JsonNamingPolicy.KebabCaseLower.ConvertName(problem.Path)}";
        return problem with { Path = flag };
    }
}
