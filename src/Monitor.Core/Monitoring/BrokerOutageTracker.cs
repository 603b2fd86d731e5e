using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Site;

namespace OperatorMonitor.Core.Monitoring;

/// <summary>What the writer does when the broker is lost or found. A lost broker is one system alarm, so it excuses everyone's silence.</summary>
internal static class BrokerOutageTracker
{
    /// <summary>Workstations need a moment to find the broker again. Ours wait 15 s at most.</summary>
    public static readonly TimeSpan Grace = TimeSpan.FromSeconds(20);

    public static void OnLost(Batch batch)
    {
        if (batch.Catalog.UnheardSince is not null)
        {
            return;
        }

        batch.Catalog = batch.Catalog with { UnheardSince = batch.Catalog.HeardAt ?? batch.Now };
        batch.Operators.All().ForEach(watched => batch.Operators.Update(ExcuseIfLost(batch.Catalog, watched)));
    }

    /// <param name="isCurrent">Whether the broker's queue has been worked off.</param>
    public static void OnHeard(Batch batch, DateTime upTo, bool isCurrent)
    {
        batch.Catalog = batch.Catalog with { HeardAt = upTo };
        if (!isCurrent || batch.Catalog.UnheardSince is not { } since)
        {
            return;
        }

        batch.Catalog = batch.Catalog with { UnheardSince = null };
        batch.Db.Outages.Add(new BrokerOutageRow(since, batch.Now + Grace));
        batch
            .Operators.All()
            .ForEach(watched =>
                batch.Operators.Update(
                    watched with
                    {
                        RuleState = watched.RuleState with { ExcusedUntil = batch.Now + Grace },
                    }
                )
            );
    }

    /// <summary>While the broker is lost, nobody's silence is their own.</summary>
    public static WatchedOperator ExcuseIfLost(SiteCatalog catalog, WatchedOperator watched) =>
        catalog.UnheardSince is null
            ? watched
            : watched with
            {
                RuleState = watched.RuleState with { ExcusedUntil = DateTime.MaxValue },
            };
}
