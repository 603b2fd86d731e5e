using OperatorMonitor.Core.Features.Alarms;
using OperatorMonitor.Core.Views;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Web.Parts;

namespace OperatorMonitor.Web.Alarms;

internal static class Acknowledging
{
    /// <summary>
    /// Acknowledges the alarms as they were on the screen, and says so where the outcome is not the supervisor's own.
    /// </summary>
    public static async Task AcknowledgeAsync(
        this AlarmService service,
        ConsoleSession session,
        IEnumerable<AlarmView> seen,
        string? comment = null
    )
    {
        var seenSeverities = seen.Select(alarm => (alarm.Id, (Severity?)alarm.Severity));
        var after = await service.AcknowledgeAsync(session.Actor, [.. seenSeverities], comment);

        if (after.FirstOrDefault(alarm => alarm.AwaitsAcknowledgement) is { } worse)
        {
            session.ShowToast(
                $"The alarm for {worse.OperatorName} has just become critical, and is still unacknowledged.",
                isFault: true
            );
        }
        else if (after.FirstOrDefault(alarm => alarm.State == AlarmState.Shelved) is { } shelved)
        {
            session.ShowToast($"{shelved.ShelvedBy} has silenced the alarm for {shelved.OperatorName}.");
        }
        else if (after.FirstOrDefault(WasAcknowledgedBySomeoneElse) is { } taken)
        {
            session.ShowToast($"{taken.AcknowledgedBy} had already acknowledged the alarm for {taken.OperatorName}.");
        }

        bool WasAcknowledgedBySomeoneElse(AlarmView alarm) =>
            alarm.AcknowledgedBy is not null && alarm.AcknowledgedBy != session.Actor.Name;
    }
}
