using System.Collections.Concurrent;
using System.Security.Claims;
using System.Threading.Channels;
using Microsoft.AspNetCore.SignalR;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Views;
using OperatorMonitor.Engine.Validation;
using OperatorMonitor.Server.Access;

namespace OperatorMonitor.Server.Api;

internal sealed record Snapshot(
    IReadOnlyList<OperatorView> Operators,
    IReadOnlyList<AlarmView> Alarms,
    SystemState System
);

/// <param name="Fault">Why readings cannot be received or stored, or null when they can.</param>
internal sealed record SystemState(string? Fault);

/// <summary>
/// Sends the board to hub clients. Each has its own bounded queue, so a slow one delays nobody. One that falls too far
/// behind is disconnected: it gets a fresh snapshot when it returns, rather than a stream with holes in it.
/// </summary>
internal sealed class HubFeed(LiveBoard board, IHubContext<MonitorHub> hub, SignInValidator signIns) : BackgroundLoop
{
    private const int QueueLength = 4096;
    private static readonly TimeSpan OperatorsInterval = TimeSpan.FromMilliseconds(260);
    private static readonly TimeSpan HeartbeatInterval = TimeSpan.FromSeconds(1);
    private readonly ConcurrentDictionary<string, Client> clients = new();

    public void Join(HubCallerContext context)
    {
        var client = new Client(context);
        var now = board.Snapshot(() => clients[context.ConnectionId] = client).For(client.Actor);
        _ = SendAsync(client, new Snapshot(now.Operators, now.Alarms, new SystemState(now.Fault ?? now.BrokerFault)));
        _ = DropWhenRevokedAsync(context, context.User!);
    }

    public void Leave(string connectionId)
    {
        if (clients.TryRemove(connectionId, out var client))
        {
            client.Queue.Writer.TryComplete();
        }
    }

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        board.AlarmsChanged += alarms => Broadcast(new Message(Alarms: alarms));
        return base.StartAsync(cancellationToken);
    }

    protected override async Task RunAsync(CancellationToken stopping)
    {
        DateTime lastBeat = default;
        string? lastFault = null;
        while (true)
        {
            await Task.Delay(OperatorsInterval, stopping);
            if (board.TakeChanged() is [_, ..] keys)
            {
                foreach (var (_, client) in clients)
                {
                    client.NoteChanged(keys);
                }
            }

            if ((board.Fault ?? board.BrokerFault) is var fault && fault != lastFault)
            {
                Broadcast(new Message(System: new SystemState(lastFault = fault)));
            }

            // The heartbeat is the time of the last commit, so it stops when monitoring does.
            if ((board.At - lastBeat).Duration() >= HeartbeatInterval)
            {
                Broadcast(new Message(Heartbeat: lastBeat = board.At));
            }
        }
    }

    private async Task DropWhenRevokedAsync(HubCallerContext context, ClaimsPrincipal user)
    {
        while (await signIns.IsValidAsync(user))
        {
            await Task.Delay(SignInValidator.Interval, context.ConnectionAborted);
        }

        context.Abort();
    }

    private void Broadcast(Message message)
    {
        foreach (var (_, client) in clients)
        {
            client.Post(message);
        }
    }

    private async Task SendAsync(Client client, Snapshot snapshot)
    {
        var (target, gone) = (hub.Clients.Client(client.Context.ConnectionId), client.Context.ConnectionAborted);
        var known = snapshot.Operators.Select(view => Names.Key(view.Id)).ToHashSet();
        try
        {
            await target.SendAsync("Snapshot", snapshot, gone);
            await foreach (var message in client.Queue.Reader.ReadAllAsync(gone))
            {
                if (message.Alarms is { } alarms)
                {
                    foreach (var alarm in alarms.Where(alarm => client.Actor.Sees(alarm.Crew)))
                    {
                        await target.SendAsync("Alarm", alarm, gone);
                    }
                }
                else if (message.Heartbeat is { } time)
                {
                    await target.SendAsync("Heartbeat", time, gone);
                }
                else if (message.System is { } state)
                {
                    await target.SendAsync("System", state, gone);
                }
                else
                {
                    // Read as late as possible, so that the values are never older than an alarm sent before them.
                    var changed = client
                        .TakeChanged()
                        .Select(key =>
                            (
                                Key: key,
                                Now: board.ByKey(key) is { } watched && client.Actor.Sees(watched.Assignment.Crew)
                                    ? watched
                                    : null
                            )
                        )
                        .ToList();

                    // No message says that someone has left the client's sight, or come into it with alarms. Its next snapshot does.
                    if (
                        changed.Exists(entry =>
                            entry.Now is null
                                ? known.Contains(entry.Key)
                                : known.Add(entry.Key) && client.Actor.IsLimited
                        )
                    )
                    {
                        return;
                    }

                    if (
                        changed.Select(entry => entry.Now?.ViewAt(board.At)).OfType<OperatorView>().ToList()
                        is [_, ..] views
                    )
                    {
                        await target.SendAsync("Operators", views, gone);
                    }
                }
            }
        }
        catch (OperationCanceledException)
        {
            // The client has gone.
        }
        finally
        {
            client.Context.Abort();
        }
    }

    /// <summary>With no field set, it stands for the operators who have changed.</summary>
    private readonly record struct Message(
        IReadOnlyList<AlarmView>? Alarms = null,
        DateTime? Heartbeat = null,
        SystemState? System = null
    );

    private sealed class Client(HubCallerContext context)
    {
        private readonly Lock gate = new();
        private HashSet<string> changed = [];

        public HubCallerContext Context => context;

        public Actor Actor { get; } = context.User!.AsActor();

        public Channel<Message> Queue { get; } = Channel.CreateBounded<Message>(QueueLength);

        public void Post(Message message)
        {
            if (!Queue.Writer.TryWrite(message))
            {
                context.Abort();
            }
        }

        public void NoteChanged(string[] keys)
        {
            lock (gate)
            {
                if (changed.Count == 0)
                {
                    Post(default);
                }

                changed.UnionWith(keys);
            }
        }

        public HashSet<string> TakeChanged()
        {
            lock (gate)
            {
                return Interlocked.Exchange(ref changed, []);
            }
        }
    }
}
