using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Operators;
using OperatorMonitor.Engine.Readings;

namespace OperatorMonitor.Core.Features.Import;

/// <summary>Stores imported readings, one short transaction for each block.</summary>
internal sealed class ImportStore : IDisposable
{
    private readonly MonitorDb db;
    private readonly ReadingWriter readings;
    private readonly RevisionCache revisions;
    private readonly TimeProvider clock;
    private readonly Dictionary<OperatorId, (int Number, int ValidSeconds)?> operators = [];
    private SiteCatalog? catalog;

    public ImportStore(Database database, RevisionCache revisions, TimeProvider clock)
    {
        (db, this.revisions, this.clock) = (database.Connect(), revisions, clock);
        readings = db.OpenReadingWriter();
    }

    public (int Added, int Present, List<BadRow> Refused) Add(List<LogEntry> entries)
    {
        foreach (var entry in entries.Where(entry => !operators.ContainsKey(entry.Operator)))
        {
            operators[entry.Operator] = Find(entry.Operator) ?? Register(entry.Operator);
        }

        var (added, present, refused) = (0, 0, new List<BadRow>());
        Dictionary<int, (DateTime From, DateTime To)> touched = [];
        using var transaction = db.Database.BeginTransaction();
        foreach (var (line, id, sample, _) in entries)
        {
            var (kr, ts) = (sample!.Value.Kr, sample.Value.Ts!.Value);
            if (operators[id] is not var (number, validSeconds))
            {
                refused.Add(
                    new BadRow(
                        line,
                        Invariant($"The site has reached its limit of {SiteLimits.MaxOperators:N0} operators.")
                    )
                );
            }
            else if (
                readings.TryAdd(
                    number,
                    new StoredReading(ts, kr, sample.Value.ValidSeconds ?? validSeconds, ts, Arrival.Imported)
                )
                is not { } stored
            )
            {
                added++;
                touched[number] = touched.TryGetValue(number, out var range)
                    ? (range.From < ts ? range.From : ts, range.To > ts ? range.To : ts)
                    : (ts, ts);
            }
            else if (stored.Kr == kr)
            {
                present++;
            }
            else
            {
                refused.Add(
                    new BadRow(
                        line,
                        Invariant(
                            $"{id} has K_R {stored.Kr} at {Timestamps.Format(ts)} already, so {kr} conflicts with it."
                        )
                    )
                );
            }
        }

        readings.Flush();
        NotePending(touched);
        transaction.Commit();
        return (added, present, refused);
    }

    public void Dispose()
    {
        readings.Dispose();
        db.Dispose();
    }

    private void NotePending(Dictionary<int, (DateTime From, DateTime To)> touched)
    {
        if (touched.Count == 0)
        {
            return;
        }

        const string Old = "\"PendingReconstructions\"";
        var rows = string.Join(
            ',',
            touched.Select(entry =>
                Invariant($"({entry.Key},{entry.Value.From.ToUnixMs()},{entry.Value.To.ToUnixMs()})")
            )
        );
        var upsert = $"""
            INSERT INTO {Old} ("OperatorId", "From", "To") VALUES {rows} ON CONFLICT ("OperatorId") DO UPDATE SET
            "From" = CASE WHEN excluded."From" < {Old}."From" THEN excluded."From" ELSE {Old}."From" END, "To" = CASE WHEN excluded."To" > {Old}."To" THEN excluded."To" ELSE {Old}."To" END
            """;
        db.Database.ExecuteSqlRaw(upsert);
    }

    private (int, int)? Find(OperatorId id) =>
        db
            .Assignments.AsNoTracking()
            .Where(row => db.Operators.Any(owner => owner.Id == row.OperatorId && owner.Key == id.Key))
            .OrderByDescending(row => row.Id)
            .FirstOrDefault()
            is { } assignment
            ? (assignment.OperatorId, revisions.ModelAndPolicyOf(assignment).Policy.ValidSeconds)
            : null;

    /// <summary>Someone known only from a log is off duty, so that no alarm is raised for their silence today.</summary>
    private (int, int)? Register(OperatorId id)
    {
        var now = clock.Now();
        if (catalog is null && !db.Revisions.Any())
        {
            db.CommitBesideWriter(() => SiteCatalog.Seed(db, now));
        }

        catalog ??= SiteCatalog.Load(db);
        if (
            db.Operators.Max(row => (int?)row.Id) >= SiteLimits.MaxOperators
            && db.Operators.Count() >= SiteLimits.MaxOperators
        )
        {
            return null;
        }

        // The server may have registered them a moment ago.
        db.CommitBesideWriter(() =>
            _ = Find(id) is null ? Registration.Add(db, catalog, id, new AlarmRuleState(Duty.Off, now)) : null
        );
        return Find(id);
    }
}
