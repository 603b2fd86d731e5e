using System.Collections.Concurrent;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Features.Access;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Monitoring.Writing;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Agents;

/// <summary>
/// Who is connected. A connection is dropped when its password is changed or revoked, also if a command beside the
/// server has done that.
/// </summary>
internal sealed class AgentPresence(Database database, WriterLoop writer, JobHealth health)
    : PeriodicJob(health, "Checking the agents' passwords", TimeSpan.FromSeconds(1))
{
    private const int SecondsBetweenSaves = 60;
    private const int AgentsPerCommit = 50;

    private readonly ConcurrentDictionary<string, AgentActivity> activities = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Each connection is known by the action that drops it.</summary>
    private readonly ConcurrentDictionary<Action, AgentIdentity> connections = new();

    private long rounds;

    public AgentActivity ActivityOf(string name) => activities.GetOrAdd(name, _ => new AgentActivity());

    public Dictionary<string, int> CountConnections() =>
        connections.CountBy(connection => connection.Value.Name).ToDictionary();

    public void Join(AgentIdentity agent, Action drop) => connections[drop] = agent;

    public void Leave(Action drop) => connections.TryRemove(drop, out _);

    public async Task DropRevokedAsync()
    {
        // Listed before the passwords are read, so that a connection with a newer password is not taken for a revoked
        // one.
        var open = connections.ToArray();
        if (open.Length == 0)
        {
            return;
        }

        await using var db = database.Connect();
        var hashes = await db.Agents.Select(row => row.SecretHash).ToListAsync();
        var validCredentials = hashes.Select(Convert.ToHexString).ToHashSet();
        foreach (var (drop, agent) in open)
        {
            if (!validCredentials.Contains(agent.Credential))
            {
                drop();
            }
        }
    }

    protected override async Task RunOnceAsync(CancellationToken stopping)
    {
        await DropRevokedAsync();
        rounds++;
        if (rounds % SecondsBetweenSaves == 0)
        {
            await SaveLastSeenAsync();
        }
    }

    private async Task SaveLastSeenAsync()
    {
        var unsaved = activities
            .Where(entry => entry.Value.LastSeenAt != entry.Value.SavedLastSeenAt)
            .Select(entry => new Sighting(Names.Key(entry.Key), entry.Value, entry.Value.LastSeenAt));
        foreach (var sightings in unsaved.Chunk(AgentsPerCommit))
        {
            await writer.RunAsync(batch => Save(batch, sightings));
            foreach (var sighting in sightings)
            {
                sighting.Activity.SavedLastSeenAt = sighting.At;
            }
        }
    }

    private static void Save(Batch batch, Sighting[] sightings)
    {
        foreach (var sighting in sightings)
        {
            var agent = batch.Db.Agents.Where(row => row.Key == sighting.AgentKey);
            agent.ExecuteUpdate(set => set.SetProperty(row => row.LastSeenAt, sighting.At));
        }
    }

    /// <param name="At">A copy, since the activity moves on while it is being saved.</param>
    private sealed record Sighting(string AgentKey, AgentActivity Activity, DateTime? At);
}
