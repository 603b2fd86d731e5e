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
    /// <summary>Every fault, each with its place.</summary>
    public IEnumerable<Problem> Validate() =>
        CheckDays("readingDays", ReadingDays).Concat(CheckDays("alarmDays", AlarmDays));

    private static IEnumerable<Problem> CheckDays(string path, int? days)
    {
        // A reading can be current for a day, so it must be kept for longer than that.
        if (days is < 2 or > 36_500)
        {
            yield return new Problem(path, "Keep data for 2 to 36500 days, or leave it empty to keep it for ever.");
        }
    }
}
