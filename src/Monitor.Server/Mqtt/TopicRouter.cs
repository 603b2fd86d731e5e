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
internal sealed class TopicRouter
{
    private const string DutyTemplate = "operators/{id}/duty";

    private readonly ReadingIntake intake;
    private readonly DeskIntake desks;
    private readonly AgentPresence presence;
    private readonly ServerSettings settings;
    private readonly TimeProvider clock;

    public TopicRouter(
        ReadingIntake intake,
        DeskIntake desks,
        AgentPresence presence,
        RejectionLog rejections,
        ServerSettings settings,
        TimeProvider clock
    )
    {
        this.intake = intake;
        this.desks = desks;
        this.presence = presence;
        this.settings = settings;
        this.clock = clock;

        string?[] templates =
        [
            settings.Broker?.ProbeTopic,
            DutyTemplate,
            settings.Mapping?.Template,
            DeviceMapping.DefaultTemplate,
        ];
        rejections.Templates = [.. templates.OfType<string>().Select(template => new TopicTemplate(template))];
    }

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
                $"Unknown topic. Publish to {template} or {DutyTemplate}, or for a desk to desks/{{id}}/kr, seat or duty."
            );
        }

        if (agent.ReadsState)
        {
            return Reject(
                agent.Name,
                topic,
                IngestStatus.NotAuthorised,
                "This account only reads. Publish as an agent that was created without --reads-state."
            );
        }

        if (route.OfDesk is { } kind)
        {
            return ReadForDesk(agent, message, route.Id, kind, payload);
        }

        if (!OperatorId.TryParse(route.Id, out var id, out var fault))
        {
            return ReadingIntake.Reject(message, IngestStatus.BadTopic, fault);
        }

        message = message with { OperatorKey = id.Key };
        if (!agent.Operators.Covers(id))
        {
            return ReadingIntake.Reject(
                message,
                IngestStatus.NotAuthorised,
                $"This agent may publish only for {CoverOf(agent)}. Use an agent whose pattern covers '{id}'."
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

    public WorkItem<IngestResult> Reject(string agent, string topic, IngestStatus status, string reason)
    {
        var message = new IncomingMessage(clock.Now(), agent, topic) { OperatorKey = OperatorKeyIn(topic) };
        return ReadingIntake.Reject(message, status, reason);
    }

    /// <summary>Null unless it is a topic for readings or duty, with a valid id.</summary>
    public string? OperatorKeyIn(string topic)
    {
        // A template that begins with a wildcard can fit the server's own topic.
        if (topic == settings.Broker?.ProbeTopic || Match(topic) is not { OfDesk: null } route)
        {
            return null;
        }

        return OperatorId.TryParse(route.Id, out var id, out _) ? id.Key : null;
    }

    private static string CoverOf(AgentIdentity agent)
    {
        string?[] parts =
        [
            agent.Operators == OperatorPattern.None ? null : $"{agent.Operators}",
            agent.Desks == OperatorPattern.None ? null : $"the desks {agent.Desks}",
        ];
        return string.Join(" and ", parts.OfType<string>());
    }

    /// <param name="kind">The topic's last level.</param>
    private WorkItem<IngestResult> ReadForDesk(
        AgentIdentity agent,
        IncomingMessage message,
        string idText,
        string kind,
        ReadOnlySpan<byte> payload
    )
    {
        if (!DeskId.TryParse(idText, out var id, out var fault))
        {
            return ReadingIntake.Reject(message, IngestStatus.BadTopic, fault);
        }

        if (!agent.Desks.Covers(id))
        {
            return ReadingIntake.Reject(
                message,
                IngestStatus.NotAuthorised,
                $"This agent may publish only for {CoverOf(agent)}. Use an agent whose pattern of desks covers '{id.Text}'."
            );
        }

        return kind switch
        {
            "seat" => desks.TakeSeat(message, id, payload),
            "duty" => DeskIntake.TakeDuty(message, id, payload),
            _ => desks.TakeReadings(message, id, ReadingPayload.Parse(payload, message.ReceivedAt)),
        };
    }

    /// <summary>Null for a topic that is neither one of the usual ones nor fits the site's template.</summary>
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

        return levels switch
        {
            ["operators", var id, "kr"] => new Route(id),
            ["desks", var id, "kr" or "seat" or "duty"] => new Route(id, OfDesk: levels[2]),
            _ => null,
        };
    }

    /// <param name="Fields">Where a device's JSON has its values. Null for the usual payload.</param>
    /// <param name="OfDesk">The last level, if the id is a desk's.</param>
    private readonly record struct Route(
        string Id,
        bool IsDuty = false,
        FieldPaths? Fields = null,
        string? OfDesk = null
    );
}
