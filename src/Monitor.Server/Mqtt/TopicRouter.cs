using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Access;
using OperatorMonitor.Core.Features.Agents;
using OperatorMonitor.Core.Features.Ingest;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Engine.Operators;
using OperatorMonitor.Engine.Readings;
using OperatorMonitor.Server.Configuration;

namespace OperatorMonitor.Server.Mqtt;

/// <summary>
/// Works out whom a published message is about, checks that its agent may say so, and hands it to the intake.
/// </summary>
internal sealed class TopicRouter(
    ReadingIntake intake,
    AgentPresence presence,
    ServerSettings settings,
    TimeProvider clock
)
{
    public WorkItem<IngestResult> Read(
        AgentIdentity agent,
        string topic,
        ReadOnlySpan<byte> payload,
        BrokerDelivery delivery = default
    )
    {
        var message = new IncomingMessage(clock.Now(), agent.Name, topic, delivery);
        presence.ActivityOf(agent.Name).RecordSeen(message.ReceivedAt);

        if (Match(topic) is not { } route)
        {
            var template = settings.Mapping?.Template ?? DeviceMapping.DefaultTemplate;
            return ReadingIntake.Reject(
                message,
                IngestStatus.BadTopic,
                $"Unknown topic. Publish to {template} or operators/{{id}}/duty."
            );
        }

        if (agent.ReadsState)
        {
            return ReadingIntake.Reject(
                message,
                IngestStatus.NotAuthorised,
                "This account only reads. Publish as an agent that was created without --reads-state."
            );
        }

        if (!OperatorId.TryParse(route.Id, out var id, out var fault))
        {
            return ReadingIntake.Reject(message, IngestStatus.BadTopic, fault);
        }

        if (!agent.Operators.Covers(id))
        {
            return ReadingIntake.Reject(
                message,
                IngestStatus.NotAuthorised,
                $"This agent may publish only for {agent.Operators}. Use an agent whose pattern covers '{id}'."
            );
        }

        if (route.IsDuty)
        {
            return ReadingIntake.TakeDuty(message, id, payload);
        }

        var readings = route.Fields is { } fields
            ? fields.Parse(payload, message.ReceivedAt)
            : ReadingPayload.Parse(payload, message.ReceivedAt);
        return intake.TakeReadings(message, id, readings);
    }

    public WorkItem<IngestResult> Reject(string agent, string topic, IngestStatus status, string reason) =>
        ReadingIntake.Reject(new IncomingMessage(clock.Now(), agent, topic), status, reason);

    /// <summary>Null for a topic that is neither one of the usual two nor fits the site's template.</summary>
    private Route? Match(string topic)
    {
        var levels = topic.Split('/');
        if (levels is ["operators", var dutyId, "duty"])
        {
            return new Route(dutyId, IsDuty: true);
        }

        if (settings.Mapping is { } mapping && mapping.Match(levels) is { } mappedId)
        {
            return new Route(mappedId, Fields: mapping.Fields);
        }

        return levels is ["operators", var id, "kr"] ? new Route(id) : null;
    }

    /// <param name="Fields">Where a device's JSON has its values. Null for the usual payload.</param>
    private readonly record struct Route(string Id, bool IsDuty = false, FieldPaths? Fields = null);
}
