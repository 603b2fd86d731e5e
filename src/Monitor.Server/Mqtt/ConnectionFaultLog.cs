using System.Net;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Agents;
using OperatorMonitor.Core.Features.Ingest;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Server.Mqtt;

/// <summary>Lists faults of whole connections among the rejections. They recur at every reconnect, so each is listed once a minute at most.</summary>
internal sealed class ConnectionFaultLog(
    TopicRouter router,
    WriterLoop writer,
    AgentPresence presence,
    TimeProvider clock
)
{
    // Anyone can fail to sign in. That must not fill the disk, or push real rejections off the list.
    private const int MostPerMinute = 20;
    private const int MostRemembered = 10_000;
    private readonly Dictionary<(string Agent, string Subject), int> seenThisMinute = [];
    private readonly Lock gate = new();
    private long minute;
    private int listedThisMinute;

    public void SignInFailed(string? name, EndPoint? from) =>
        Note(
            Excerpt.Of(name ?? "", Names.MaxLength),
            "",
            $"Sign-in from {(from as IPEndPoint)?.Address} refused: wrong agent name or password. `opmon agent create` prints a password."
        );

    /// <summary>One takeover is an ordinary reconnect. Several are two workstations evicting each other.</summary>
    public void TakenOver(string agent, string clientId)
    {
        if (
            Note(
                agent,
                "",
                $"Two workstations use the client id '{Excerpt.Of(clientId)}', and keep disconnecting each other. Give each its own.",
                listedAtOccurrence: 3
            )
        )
        {
            presence.Of(agent).SharedClientId = (Excerpt.Of(clientId), clock.Now());
        }
    }

    /// <summary>Says whether it was listed this time.</summary>
    public bool Note(string agent, string topic, string reason, int listedAtOccurrence = 1)
    {
        lock (gate)
        {
            if (clock.Now().Ticks / TimeSpan.TicksPerMinute is var now && now != minute)
            {
                (minute, listedThisMinute) = (now, 0);
                seenThisMinute.Clear();
            }

            if (listedThisMinute >= MostPerMinute || seenThisMinute.Count >= MostRemembered)
            {
                return false;
            }

            var occurrence = seenThisMinute[(agent, reason)] = seenThisMinute.GetValueOrDefault((agent, reason)) + 1;
            if (occurrence != listedAtOccurrence)
            {
                return false;
            }

            listedThisMinute++;
        }

        _ = ListAsync(router.Reject(agent, topic, IngestStatus.NotAuthorised, reason));
        return true;
    }

    private async Task ListAsync(WorkItem notice)
    {
        try
        {
            await writer.EnqueueAsync(notice, CancellationToken.None);
        }
        catch (RefusedException)
        {
            // The server is stopping.
        }
    }
}
