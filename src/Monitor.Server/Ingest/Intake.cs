using System.Text;
using OperatorMonitor.Server.Access;
using OperatorMonitor.Server.Hosting;
using OperatorMonitor.Server.Live;

namespace OperatorMonitor.Server.Ingest;

internal enum IngestStatus { Accepted, BadTopic, NotAuthorised, BadPayload, SiteFull }

/// <summary>What became of a message. One that was accepted in part has a reason too.</summary>
internal readonly record struct IngestResult(IngestStatus Status, string? Reason = null);

/// <summary>How a message came through a site's own broker.</summary>
/// <param name="IsRetained">It was kept from some earlier time, and is no proof of life.</param>
/// <param name="Waited">The longest that it can have been in the broker's queue.</param>
internal readonly record struct BrokerDelivery(bool IsRetained, TimeSpan Waited);

/// <summary>Turns a published message into work for the writer. All parsing is done here, on the connection's own thread.</summary>
internal sealed class Intake(LiveBoard board, AgentPresence presence, ServerSettings settings, TimeProvider clock)
{
    // An EF insert costs about as much as this many prepared ones.
    private const int RejectionWeight = 40;

    public WorkItem<IngestResult> Read(AgentIdentity agent, string topic, ReadOnlySpan<byte> payload, BrokerDelivery delivery = default)
    {
        var message = new Envelope(clock.Now(), agent.Name, topic, delivery.Waited);
        presence.Of(agent.Name).Note(message.ReceivedAt);
        var levels = topic.Split('/');
        var isDuty = levels is ["operators", _, "duty"];
        var mapped = isDuty ? null : settings.Mapping?.Match(levels);
        if ((mapped ?? (levels is ["operators", var usual, "kr" or "duty"] ? usual : null)) is not { } idText)
            return Reject(message, IngestStatus.BadTopic, $"Unknown topic. Publish to {settings.Mapping?.Template ?? DeviceMapping.Usual} or operators/{{id}}/duty.");
        if (agent.ReadsState)
            return Reject(message, IngestStatus.NotAuthorised, "This account only reads. Publish as an agent that was created without --reads-state.");
        if (!OperatorId.TryParse(idText, out var id, out var fault))
            return Reject(message, IngestStatus.BadTopic, fault);
        if (!agent.Operators.Covers(id))
            return Reject(message, IngestStatus.NotAuthorised, $"This agent may publish only for {agent.Operators}. Use an agent whose pattern covers '{id}'.");
        if (isDuty)
            return delivery.IsRetained ? Reject(message, IngestStatus.Accepted) : DutyChange(message, id, payload);

        var readings = mapped is not null && settings.Mapping!.Fields is { } fields ? fields.Parse(payload, message.ReceivedAt) : ReadingPayload.Parse(payload, message.ReceivedAt);

        // An old retained reading comes again at each reconnect, and must not bring back someone who was erased.
        if (delivery.IsRetained)
            readings.Samples.RemoveAll(sample => sample.Ts is null || (board.ByKey(id.Key) is null && HasExpired(sample, null, message)));
        return Readings(message, id, readings);
    }

    public WorkItem<IngestResult> Reject(string agent, string topic, IngestStatus status, string reason) => Reject(new Envelope(clock.Now(), agent, topic), status, reason);

    private static WorkItem<IngestResult> Reject(Envelope message, IngestStatus status, params List<string> reasons) =>
        new(WorkLane.Backlog, RejectionWeight * reasons.Count, batch => message.Settle(batch, status, reasons));

    private WorkItem<IngestResult> Readings(Envelope message, OperatorId id, ReadingPayload payload)
    {
        presence.Of(message.Agent).Note(message.ReceivedAt, payload.NewestTs);
        if (payload.Samples.Count == 0)
            return Reject(message, payload.Faults.Count == 0 ? IngestStatus.Accepted : IngestStatus.BadPayload, payload.Faults);

        var known = board.ByKey(id.Key);
        var newest = known?.RuleState.Latest?.Ts is { } ts && ts <= message.ReceivedAt ? ts : (DateTime?)null;
        bool IsHistory(Sample sample) => sample.Ts <= newest || HasExpired(sample, known, message);

        // Only what can raise an alarm takes the live lane, so that the backlogs after an outage keep no alarm waiting.
        var history = payload.Samples.Count(IsHistory);
        var live = history > 0 && history < payload.Samples.Count ? payload.Samples.FindAll(sample => !IsHistory(sample)) : null;
        var rest = live is null ? payload.Samples : payload.Samples.FindAll(IsHistory);
        (int Refused, string? Cause) ahead = default;
        return new WorkItem<IngestResult>(history > 0 ? WorkLane.Backlog : WorkLane.Live, rest.Count + (RejectionWeight * (payload.Faults.Count + (known is null ? 1 : 0))), batch =>
        {
            if (batch.FindOrRegister(id) is not { } watched)
                return SiteIsFull(batch, message);

            var (refused, cause) = ReadingAdmission.Admit(batch, watched, rest, message.ReceivedAt, waited: message.Waited);
            (refused, cause) = (refused + ahead.Refused, cause ?? ahead.Cause);
            var status = refused == payload.Samples.Count ? IngestStatus.BadPayload : IngestStatus.Accepted;
            return message.Settle(batch, status, cause is null ? payload.Faults : [.. payload.Faults, refused == 1 ? cause : $"{refused} elements were refused, the first because: {cause}"]);
        })
        {
            ReceivedAt = message.ReceivedAt,
            Ahead = live is null ? null : new WorkItem<(int, string?)>(WorkLane.Live, live.Count, batch => ahead = batch.FindOrRegister(id) is { } watched ? ReadingAdmission.Admit(batch, watched, live, message.ReceivedAt, waited: message.Waited) : default)
            {
                ReceivedAt = message.ReceivedAt,
            },
        };
    }

    private bool HasExpired(Sample sample, WatchedOperator? known, Envelope message) =>
        sample.Ts?.AddSeconds(sample.ValidSeconds ?? (known?.ModelAndPolicy.Policy ?? board.Catalog.Policies[Policy.DefaultId].Value).StaleAfterSeconds) < message.ReceivedAt;

    private static WorkItem<IngestResult> DutyChange(Envelope message, OperatorId id, ReadOnlySpan<byte> payload)
    {
        var text = Encoding.UTF8.GetString(ReadingPayload.AsUtf8(payload)).Trim('"');
        Duty? duty = text.ToLowerInvariant() switch { "on" => Duty.On, "break" => Duty.Break, "off" => Duty.Off, _ => null };
        if (duty is null)
            return Reject(message, IngestStatus.BadPayload, $"'{Excerpt.Of(text)}' is not a duty. Send on, break or off.");

        return new WorkItem<IngestResult>(WorkLane.Live, RejectionWeight, batch =>
        {
            if (batch.FindOrRegister(id) is not { } watched)
                return SiteIsFull(batch, message);

            // Logging out for a break that a supervisor ordered must not cancel the return from it.
            if (!(duty == Duty.Off && watched.DueBackAt > batch.Now))
                batch.Apply(watched, new AlarmRuleInput.SetDuty(duty.Value));
            return default;
        })
        { ReceivedAt = message.ReceivedAt };
    }

    private static IngestResult SiteIsFull(Batch batch, Envelope message) =>
        message.Settle(batch, IngestStatus.SiteFull, [Invariant($"This site has reached its limit of {Batch.MaxOperators:N0} operators. Check that agents do not invent a new id for each reading.")]);

    private sealed record Envelope(DateTime ReceivedAt, string Agent, string Topic, TimeSpan Waited = default)
    {
        public IngestResult Settle(Batch batch, IngestStatus status, List<string> reasons)
        {
            foreach (var reason in reasons)
                RejectionLog.Add(batch, ReceivedAt, Agent, Topic, reason);
            return new IngestResult(status, reasons.Count > 0 ? reasons[0] : null);
        }
    }
}
