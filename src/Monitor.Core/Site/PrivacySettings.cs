using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Site;

/// <param name="ReadingDays">How long readings and check-ins are kept. Null: for ever.</param>
/// <param name="AlarmDays">The same for closed alarms, all else that reports are made of, and the audit log.</param>
internal sealed record PrivacySettings(
    int? ReadingDays = null,
    int? AlarmDays = null,
    bool WallPseudonyms = false,
    bool NotificationPseudonyms = false
)
{
    // A reading can be current for a day.
    public IEnumerable<Problem> Validate() =>
        from period in new[] { (Path: "readingDays", Days: ReadingDays), (Path: "alarmDays", Days: AlarmDays) }
        where period.Days is < 2 or > 36_500
        select new Problem(period.Path, "Keep data for 2 to 36500 days, or leave it empty to keep it for ever.");
}
