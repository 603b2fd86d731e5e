using System.Collections.Concurrent;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Features.Access;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Agents;

/// <summary>Who is connected. A connection ends when its password does, also if a command beside the server has changed that.</summary>
internal sealed class AgentPresence(Database database, WriterLoop writer) : BackgroundLoop
{
    private readonly ConcurrentDictionary<string, AgentActivity> seen = new(StringComparer.OrdinalIgnoreCase);
    private readonly ConcurrentDictionary<Action, AgentIdentity> connections = new();

    public AgentActivity Of(string name) => seen.GetOrAdd(name, _ => new AgentActivity());

    public Dictionary<string, int> CountConnections() =>
        connections.CountBy(connection => connection.Value.Name).ToDictionary();

    public void Join(AgentIdentity agent, Action drop) => connections[drop] = agent;

    public void Leave(Action drop) => connections.TryRemove(drop, out _);

    public async Task DropRevokedAsync()
    {
        // Listed before the passwords are read, so that a connection with a newer password is not taken for a revoked one.
        var open = connections.ToArray();
        if (open.Length == 0)
        {
            return;
        }

        await using var db = database.Connect();
        var valid = (await db.Agents.Select(row => row.SecretHash).ToListAsync())
            .Select(Convert.ToHexString)
            .ToHashSet();
        foreach (var (drop, _) in open.Where(connection => !valid.Contains(connection.Value.Credential)))
        {
            drop();
        }
    }

    protected override async Task RunAsync(CancellationToken stopping)
    {
        for (var second = 1; ; second++)
        {
            await Task.Delay(1000, stopping);
            try
            {
                await DropRevokedAsync();
                if (second % 60 == 0)
                {
                    await SaveLastSeenAsync();
                }
            }
            catch (Exception error) when (error is RefusedException || database.IsStoreFault(error))
            {
                // The store is failing, which the screens say. The next round tries again.
            }
        }
    }

    private async Task SaveLastSeenAsync()
    {
        foreach (
            var some in seen.Where(entry => entry.Value.LastSeenAt != entry.Value.SavedLastSeenAt)
                .Select(entry => (Key: Names.Key(entry.Key), entry.Value, At: entry.Value.LastSeenAt))
                .Chunk(50)
        )
        {
            await writer.RunAsync(batch =>
                Array.ForEach(some, entry =>
                    batch
                        .Db.Agents.Where(row => row.Key == entry.Key)
                        .ExecuteUpdate(set => set.SetProperty(row => row.LastSeenAt, entry.At))
                )
            );
            Array.ForEach(some, entry => entry.Value.SavedLastSeenAt = entry.At);
        }
    }
}
