using OperatorMonitor.Engine.Hours;

namespace OperatorMonitor.Core.Features.Hours;

/// <summary>A duty that breaks an hours rule.</summary>
/// <param name="From">The start of the time that the rule looked at. For a rest, the end of the duty before.</param>
/// <param name="DutyStart">Of the duty that goes past the limit.</param>
internal sealed record Finding(
    string Operator,
    string Name,
    HoursRule Rule,
    DateTime From,
    DateTime To,
    string Cause,
    DateTime DutyStart,
    DateTime DutyEnd
)
{
    public static Finding Of(string id, string name, HoursBreach breach) =>
        new(id, name, breach.Rule, breach.From, breach.To, breach.Cause, breach.Duty.Start, breach.Duty.End);

    public static List<Finding> InOrder(IEnumerable<Finding> findings) =>
        [
            .. findings
                .OrderBy(found => found.DutyStart)
                .ThenBy(found => found.Operator, StringComparer.OrdinalIgnoreCase),
        ];
}
