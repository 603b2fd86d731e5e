using System.Text.Json;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Server.Configuration;

namespace OperatorMonitor.Server.Mqtt;

/// <summary>
/// What the server subscribes to at a site's own broker. The broker keeps each subscription with the session and cannot
/// be asked for them, so they are written down here, to be taken back when the settings change.
/// </summary>
internal sealed class BrokerSubscriptions(ServerSettings settings, WriterLoop writer, LiveBoard board)
{
    public static readonly string[] OfDesks = ["desks/+/kr", "desks/+/seat", "desks/+/duty"];
    private static readonly string[] OfOperators = ["operators/+/kr", "operators/+/duty"];

    private readonly BrokerSettings broker = settings.Broker!;

    /// <summary>Those of desks come last.</summary>
    public List<string> Wanted()
    {
        List<string> usual = [.. OfOperators, broker.ProbeTopic];
        if (settings.Mapping is not { } mapping)
        {
            return [.. usual, .. OfDesks];
        }

        // A message that two filters match might come twice, so the site's template replaces those that it covers.
        bool IsNotCovered(string filter) => mapping.Match(filter.Split('/')) is null;
        return [.. usual.Where(IsNotCovered), mapping.Filter, .. OfDesks.Where(IsNotCovered)];
    }

    /// <summary>Call it before subscribing. Gives the filters that the broker may have and should not.</summary>
    public async Task<List<string>> RecordAndListUnwantedAsync()
    {
        // Version 0.1.0 wrote nothing down, but it had the usual ones unless its template covered them.
        var earlier = Recorded() ?? OfOperators;
        await RecordAsync([.. earlier.Union(Wanted())]);
        return [.. earlier.Except(Wanted())];
    }

    public Task RecordUnsubscribedAsync() => RecordAsync([.. Wanted()]);

    private string[]? Recorded() =>
        board.Catalog.BrokerFilters.TryGetValue(broker.ClientId, out var recorded) ? recorded.Value : null;

    private Task RecordAsync(string[] filters)
    {
        if (Recorded()?.SequenceEqual(filters) == true)
        {
            return Task.CompletedTask;
        }

        return writer.RunAsync(batch =>
        {
            var json = JsonSerializer.Serialize(filters);
            var revision = batch.Db.Insert(
                new Revision(RevisionKind.BrokerFilters, broker.ClientId, batch.Now, By: null, json)
            );
            batch.Catalog = batch.Catalog.With(revision);
        });
    }
}
