namespace OperatorMonitor.Server.Tests.Simulation;

/// <summary>Nobody is away without a reason.</summary>
internal static class DutyCheck
{
    /// <summary>Going home is allowed and not demanded, so the model follows the product in that.</summary>
    public static Violation? Of(ExpectedOperator expected, ShownOperator shown, DayClock clock)
    {
        if (shown.Duty == expected.Duty)
        {
            return null;
        }

        var words = $"{shown.Id}'s duty is '{shown.Duty}' since {Say.Time(shown.DutySince)}";
        if (shown.Duty == ExpectedOperator.Off && expected.Duty == ExpectedOperator.On)
        {
            var objection = ObjectionToGoingHome(expected, shown.DutySince, clock);
            expected.GoHome();
            return objection is null ? null : new Violation(Promise.OffDutyHasAReason, $"{words}, but {objection}.");
        }

        var promise = shown.Duty switch
        {
            ExpectedOperator.Break => Promise.BreaksEnd,
            ExpectedOperator.Off => Promise.OffDutyHasAReason,
            _ => Promise.AbsenceIsShown,
        };
        var since = Say.Time(clock.WallAt(expected.DutySince));
        return new Violation(promise, $"{words}, but should be '{expected.Duty}' since {since}.");
    }

    /// <summary>Null if their silence may count as going home at that time.</summary>
    private static string? ObjectionToGoingHome(ExpectedOperator expected, DateTime leftAt, DayClock clock)
    {
        if (expected.Current.Count > 0)
        {
            return "they have a current reading";
        }

        if (expected.Warning.MustHaveAlarm)
        {
            return "they were in breach";
        }

        var silentAt = expected.HeardUntil is { } heardUntil ? clock.WallAt(heardUntil) : leftAt;
        if (ShiftEnds.Near(silentAt) is not { } shiftEnd)
        {
            return $"their silence began at {Say.Time(silentAt)}, which is not near the end of a shift";
        }

        var belongsToNextShift = clock.WallAt(expected.DutySince) >= shiftEnd - ShiftEnds.Handover;
        return belongsToNextShift ? "they came on duty during the handover" : null;
    }
}
