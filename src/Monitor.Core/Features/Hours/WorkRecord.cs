using OperatorMonitor.Core.Data;
using OperatorMonitor.Engine.Shifts;

namespace OperatorMonitor.Core.Features.Hours;

/// <summary>One person's time at work: what happened until now, and what is planned from now on.</summary>
/// <param name="Worked">It ends with the spell that is running, as far as that has come.</param>
/// <param name="Rostered">Without absences.</param>
/// <param name="ShiftEnd">When the schedule would send them home. Null unless they are on duty now.</param>
internal sealed record WorkRecord(
    DateTime Now,
    IReadOnlyList<WorkPeriod> Worked,
    IReadOnlyList<RosterDutyRow> Rostered,
    DateTime? ShiftEnd
)
{
    /// <summary>Oldest first, with no overlaps.</summary>
    public List<WorkPeriod> ToPeriods()
    {
        var planned = Rostered.Select(StillExpected).OfType<WorkPeriod>();
        return WorkPeriod.Join([.. Worked, .. planned, .. RestOfUnrosteredShift()]);
    }

    /// <summary>As it would be after a change of the roster. The rows may be anyone's.</summary>
    public WorkRecord With(IEnumerable<RosterDutyRow> removed, IEnumerable<RosterDutyRow> added)
    {
        var removedIds = removed.Select(row => row.Id).ToHashSet();
        var kept = Rostered.Where(row => !removedIds.Contains(row.Id));
        return this with { Rostered = [.. kept, .. added.Where(row => !row.IsAbsent)] };
    }

    /// <summary>A past duty of which nothing was seen is taken as worked, as the roster may have come in later.</summary>
    private WorkPeriod? StillExpected(RosterDutyRow duty)
    {
        var period = duty.ToPeriod();
        if (period.Start >= Now || !Worked.Any(period.Overlaps))
        {
            return period;
        }

        var isAtWorkForIt = ShiftEnd is not null && period.End > Now;
        return isAtWorkForIt ? period with { Start = Now } : null;
    }

    private IEnumerable<WorkPeriod> RestOfUnrosteredShift()
    {
        var isRostered = Worked is [.., var running] && Rostered.Any(duty => duty.ToPeriod().Overlaps(running));
        if (ShiftEnd is { } end && end > Now && !isRostered && !Rostered.Any(duty => duty.Start == Now))
        {
            yield return new WorkPeriod(Now, end);
        }
    }
}
