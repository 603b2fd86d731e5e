using OperatorMonitor.Core.Features.Hours;
using OperatorMonitor.Core.Features.Rosters;
using OperatorMonitor.Core.Views;
using OperatorMonitor.Engine.Shifts;

namespace OperatorMonitor.Web.Plan;

/// <summary>The roster of some days, laid out by person and by the local day on which each duty starts.</summary>
public sealed class RosterSheet
{
    private readonly ShiftCalendar calendar;
    private readonly ILookup<(string Operator, DateOnly Day), DutyView> byCell;
    private readonly Dictionary<string, string> deskNames;

    internal RosterSheet(
        ShiftCalendar calendar,
        IReadOnlyList<DateOnly> days,
        IReadOnlyList<DutyView> duties,
        IReadOnlyList<DeskView> desks
    )
    {
        this.calendar = calendar;
        Days = days;
        Duties = duties;
        byCell = duties.ToLookup(duty => (duty.Operator, calendar.DayOf(duty.Start)));
        deskNames = desks.ToDictionary(desk => desk.Id, desk => desk.Name);
    }

    internal IReadOnlyList<DateOnly> Days { get; }

    /// <summary>Of everyone who is chosen, also those on other pages.</summary>
    internal IReadOnlyList<DutyView> Duties { get; }

    /// <summary>The rows of this page.</summary>
    internal IReadOnlyList<OperatorView> People { get; init; } = [];

    internal DateOnly Today { get; init; }

    /// <summary>Of everyone who is chosen.</summary>
    internal IReadOnlyList<Finding> Findings { get; init; } = [];

    private ILookup<string, Finding> FindingsByOperator => field ??= Findings.ToLookup(finding => finding.Operator);

    /// <summary>Why this duty breaks the hours rules. Empty if it does not.</summary>
    internal List<string> CausesFor(DutyView duty)
    {
        var own = FindingsByOperator[duty.Operator]
            .Where(found => found.DutyStart < duty.End && found.DutyEnd > duty.Start);
        return duty.IsAbsent ? [] : [.. own.Select(found => found.Cause)];
    }

    internal IEnumerable<DutyView> DutiesOf(OperatorView person, DateOnly day) => byCell[(person.Id, day)];

    /// <summary>Null for a duty without a desk.</summary>
    internal string? DeskNameOf(DutyView duty) => duty.Desk is { } id ? deskNames.GetValueOrDefault(id, id) : null;

    /// <summary>How many are rostered at the middle of a shift, so that a handover does not count twice.</summary>
    internal int CountIn(DailyShift shift, DateOnly day)
    {
        var (start, end) = calendar.TimesOn(day, DutyTimes.Of(shift));
        var middle = start + ((end - start) / 2);
        return Duties.Count(duty => !duty.IsAbsent && duty.Start <= middle && middle < duty.End);
    }
}
