using OperatorMonitor.Core.Data.People;
using OperatorMonitor.Engine.Shifts;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Rosters;

/// <summary>The nap that can be planned with a duty.</summary>
internal static class Naps
{
    private static readonly TimeSpan Shortest = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan Longest = TimeSpan.FromHours(4);
    private static readonly TimeSpan Earliest = TimeSpan.FromHours(10);

    public static WorkPeriod? Of(RosterDutyRow duty) =>
        duty is { NapStart: { } start, NapEnd: { } end } ? new WorkPeriod(start, end) : null;

    /// <param name="nap">Null for none.</param>
    public static RosterDutyRow With(RosterDutyRow duty, WorkPeriod? nap)
    {
        if (nap is { } wanted && !Fits(wanted, duty))
        {
            throw new InvalidInputException(
                "start",
                $"A nap lasts {Shortest.Minutes} minutes to {Longest.Hours} hours, and lies in the duty or the {Earliest.Hours} hours before it."
            );
        }

        return duty with
        {
            NapStart = nap?.Start,
            NapEnd = nap?.End,
        };
    }

    public static RosterDutyRow KeepIfItFits(RosterDutyRow former, RosterDutyRow changed)
    {
        var nap = Of(former);
        var fits = nap is not null && former.OperatorId == changed.OperatorId && Fits(nap.Value, changed);
        return With(changed, fits ? nap : null);
    }

    private static bool Fits(WorkPeriod nap, RosterDutyRow duty)
    {
        var hasUsualLength = nap.Length >= Shortest && nap.Length <= Longest;
        return hasUsualLength && nap.Start >= duty.Start - Earliest && nap.End <= duty.End;
    }
}
