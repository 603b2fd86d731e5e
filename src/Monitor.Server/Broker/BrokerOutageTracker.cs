namespace OperatorMonitor.Server.Broker;

/// <summary>A time in which the site's own broker could not be heard, so that silence raised no alarm.</summary>
[Index(nameof(To))]
internal sealed record BrokerOutageRow(DateTime From, DateTime To)
{
    public long Id { get; init; }
}

/// <summary>What the writer does when the broker is lost or found. A lost broker is one system alarm, so it excuses everyone's silence.</summary>
internal static class BrokerOutageTracker
{
    /// <summary>Workstations need a moment to find the broker again. Ours wait 15 s at most.</summary>
    public static readonly TimeSpan Grace = TimeSpan.FromSeconds(20);

    public static void Lose(Batch batch)
    {
        if (batch.Catalog.UnheardSince is not null)
            return;
        batch.Catalog = batch.Catalog with { UnheardSince = batch.Catalog.HeardAt ?? batch.Now };
        batch.AllOperators().ForEach(watched => batch.Keep(batch.Catalog.Excuse(watched)));
    }

    /// <param name="isCurrent">Whether the broker's queue has been worked off.</param>
    public static void Hear(Batch batch, DateTime upTo, bool isCurrent)
    {
        batch.Catalog = batch.Catalog with { HeardAt = upTo };
        if (!isCurrent || batch.Catalog.UnheardSince is not { } since)
            return;

        batch.Catalog = batch.Catalog with { UnheardSince = null };
        batch.Db.Outages.Add(new BrokerOutageRow(since, batch.Now + Grace));
        batch.AllOperators().ForEach(watched => batch.Keep(watched with { RuleState = watched.RuleState with { ExcusedUntil = batch.Now + Grace } }));
    }
}
