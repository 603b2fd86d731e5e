using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Models;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Web.Settings;

/// <summary>A policy as its form holds it: limits in per cent, and any field may be empty while it is being typed.</summary>
public sealed class PolicyDraft
{
    internal PolicyDraft(Policy policy)
    {
        Guidance = policy.Guidance;
        Numbers = new Dictionary<string, decimal?>
        {
            ["warning.pt"] = (decimal)policy.Warning.Pt * 100,
            ["warning.pd"] = (decimal)policy.Warning.Pd * 100,
            ["critical.pt"] = (decimal)policy.Critical.Pt * 100,
            ["critical.pd"] = (decimal)policy.Critical.Pd * 100,
            ["deadband"] = (decimal)policy.Deadband * 100,
            ["warningDelaySeconds"] = (decimal)policy.WarningDelaySeconds,
            ["criticalDelaySeconds"] = (decimal)policy.CriticalDelaySeconds,
            ["clearDelaySeconds"] = (decimal)policy.ClearDelaySeconds,
            ["staleAfterSeconds"] = (decimal)policy.StaleAfterSeconds,

            // Through double, which drops the trailing zeros that a decimal would show.
        }.ToDictionary(field => field.Key, field => (double?)field.Value);
    }

    /// <summary>By the path that the policy's validation gives each.</summary>
    internal Dictionary<string, double?> Numbers { get; }

    internal string Guidance { get; set; }

    internal Policy ToPolicy() =>
        new()
        {
            Warning = new Limits(Share("warning.pt"), Share("warning.pd")),
            Critical = new Limits(Share("critical.pt"), Share("critical.pd")),
            Deadband = Share("deadband"),
            WarningDelaySeconds = Numbers["warningDelaySeconds"] ?? double.NaN,
            CriticalDelaySeconds = Numbers["criticalDelaySeconds"] ?? double.NaN,
            ClearDelaySeconds = Numbers["clearDelaySeconds"] ?? double.NaN,
            StaleAfterSeconds = Numbers["staleAfterSeconds"] ?? double.NaN,
            Guidance = Guidance.Trim(),
        };

    /// <summary>The policy's own faults, in the form's units.</summary>
    internal List<Problem> Problems(PerformanceModel model)
    {
        var policy = ToPolicy();
        var unfit = policy
            .ValidateFor(model)
            .Select(problem =>
                problem with
                {
                    Message = Invariant(
                        $"This would alarm on a fresh operator. Use at most {Math.Floor(model.Fresh.Pt * 1e4) / 100} %."
                    ),
                }
            );
        return [.. policy.Validate().Select(InFormUnits).Concat(unfit)];
    }

    private Problem InFormUnits(Problem problem) =>
        Numbers.GetValueOrDefault(problem.Path, 0) switch
        {
            null => problem with { Message = "Give a number." },
            _ when problem.Path.EndsWith("Seconds", StringComparison.Ordinal) || problem.Path == "guidance" => problem,
            < 0 or > 100 => problem with { Message = "Give 0 to 100 %." },
            _ => problem with
            {
                Message = "This is above the warning limit. Lower it, so that the warning comes first.",
            },
        };

    private double Share(string path) => Numbers[path] is { } percent ? Math.Round(percent / 100, 12) : double.NaN;
}
