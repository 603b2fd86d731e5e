using System.Collections.Concurrent;

namespace OperatorMonitor.Server.Privacy;

/// <param name="Action">Never names an operator, so that erasing one need not touch it.</param>
[Index(nameof(At))]
[Index(nameof(OperatorId))]
internal sealed record AuditRow(DateTime At, string By, string Action, int? OperatorId = null)
{
    public long Id { get; init; }

    /// <summary>For commands, which have no writer to go through.</summary>
    public static void Write(Database database, Actor actor, string action, int? operatorId = null)
    {
        using var db = database.Connect();
        db.Insert(new AuditRow(TimeProvider.System.Now(), actor.Name, action, operatorId));
    }
}

/// <summary>Records sign-ins and who looked at what. Changes are recorded in their own commit: see <see cref="Batch.Audit"/>.</summary>
internal sealed class AuditLog(WriterLoop writer, TimeProvider clock)
{
    private static readonly TimeSpan OneLook = TimeSpan.FromMinutes(10);
    private readonly ConcurrentDictionary<(string By, string Action, int? Operator), DateTime> looks = new();

    /// <summary>It does not wait: a failing store must not keep people from the screens that show its alarm.</summary>
    public void Note(string by, string action, int? operatorId = null)
    {
        var row = new AuditRow(clock.Now(), by, action, operatorId);
        _ = writer.RunAsync(batch => batch.Db.Add(row));
    }

    /// <summary>An open screen asks again and again, and that is one look.</summary>
    public void NoteLook(Actor actor, string what, int? operatorId = null)
    {
        var (now, key) = (clock.Now(), (actor.Name, what, operatorId));
        if (looks.TryGetValue(key, out var last) && (now - last).Duration() < OneLook)
            return;
        if (looks.Count > 100_000)
            looks.Clear();
        looks[key] = now;
        Note(actor.Name, $"Opened {what}", operatorId);
    }
}
