using System.Collections.Concurrent;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data.Accounts;
using OperatorMonitor.Core.Monitoring.Writing;

namespace OperatorMonitor.Core.Monitoring;

/// <summary>
/// Records sign-ins and who looked at what. Changes are recorded in their own commit: see
/// <see cref="BatchAuditExtensions.Audit"/>.
/// </summary>
internal sealed class AuditLog(WriterLoop writer, TimeProvider clock)
{
    private const int MostRemembered = 100_000;
    private static readonly TimeSpan OneViewing = TimeSpan.FromMinutes(10);
    private readonly ConcurrentDictionary<(string By, string Action, int? Operator), DateTime> viewings = new();

    /// <summary>Adds an entry without waiting, so that a failing store keeps nobody from the screens that show its alarm.</summary>
    public void Record(string by, string action, int? operatorId = null)
    {
        var row = new AuditRow(clock.Now(), by, action, operatorId);
        _ = writer.RunAsync(batch => batch.Db.Add(row));
    }

    /// <summary>Records that someone looked. Repeats within ten minutes count as one viewing, as an open screen asks often.</summary>
    public void RecordViewing(Actor actor, string what, int? operatorId = null)
    {
        var now = clock.Now();
        var key = (actor.Name, what, operatorId);
        var isRepeat = viewings.TryGetValue(key, out var last) && (now - last).Duration() < OneViewing;
        if (isRepeat)
        {
            return;
        }

        if (viewings.Count > MostRemembered)
        {
            viewings.Clear();
        }

        viewings[key] = now;
        Record(actor.Name, $"Opened {what}", operatorId);
    }
}
