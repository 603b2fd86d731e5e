using System.CommandLine;
using System.Text.Json;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Engine.Analysis;

namespace OperatorMonitor.Server.Cli.Analyses;

/// <summary>How <c>opmon heart</c>, <c>response</c> and <c>training</c> report their faults and results.</summary>
internal static class AnalysisOutput
{
    public static readonly Option<bool> Json = new("--json") { Description = "Print JSON, at full precision." };

    /// <summary>The flag that sets each field, where its name is not the field's own.</summary>
    private static readonly Dictionary<string, string> FlagsByField = new()
    {
        ["number"] = "condition",
        ["strength"] = "condition",
        ["low"] = "rate-low",
        ["high"] = "rate-high",
        ["admissibleHep"] = "admissible",
        ["rate"] = "test",
        ["duration"] = "test",
    };

    /// <exception cref="UsageException">Names every fault, by the flag that caused it.</exception>
    public static void ThrowIfInvalid(Assessment assessment)
    {
        var faults = assessment.Validate().Select(problem => $"--{FlagOf(problem.Path)}: {problem.Message}").ToList();
        if (faults.Count > 0)
        {
            throw new UsageException(string.Join('\n', faults));
        }
    }

    /// <summary>Prints the result as JSON if that was asked for, and otherwise the lines that describe it.</summary>
    public static void Print<TResult>(ParseResult parsed, TResult result, IEnumerable<string> lines)
    {
        var text = parsed.GetValue(Json) ? JsonSerializer.Serialize(result, ApiJson.Options) : string.Join('\n', lines);
        Console.WriteLine(text);
    }

    private static string FlagOf(string path)
    {
        if (path.StartsWith("transitions", StringComparison.Ordinal))
        {
            return "move";
        }

        var field = path.Split('.')[^1];
        return FlagsByField.GetValueOrDefault(field) ?? JsonNamingPolicy.KebabCaseLower.ConvertName(field);
    }
}
