using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Agents;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Operators;
using OperatorMonitor.Engine.Readings;

namespace OperatorMonitor.Core.Features.Ingest;

/// <summary>
/// Turns a message about one operator into work for the writer. This runs on the sender's thread, to keep the writer
/// free.
/// </summary>
internal sealed class ReadingIntake(LiveBoard board, AgentPresence presence)
{
    /// <summary>The weight of a row that EF inserts, which costs about as much as this many readings.</summary>
    private const int RowWeight = 40;

    /// <summary>Work that stores nothing but the reasons, if there are any.</summary>
    public static WorkItem<IngestResult> Reject(
        IncomingMessage message,
        IngestStatus status,
        params List<string> reasons
    ) => new(WorkLane.Backlog, RowWeight * reasons.Count, batch => message.Answer(batch, status, reasons));

    public static WorkItem<IngestResult> TakeDuty(IncomingMessage message, OperatorId id, ReadOnlySpan<byte> payload)
    {
        // A retained duty is from some earlier time, and comes again at each reconnect.
        if (message.Delivery.IsRetained)
        {
            return Reject(message, IngestStatus.Accepted);
        }

        if (!DutyPayload.TryParse(payload, out var word, out var fault))
        {
            return Reject(message, IngestStatus.BadPayload, fault);
        }

        return new WorkItem<IngestResult>(WorkLane.Live, RowWeight, batch => ChangeDuty(batch, message, id, word))
        {
            ReceivedAt = message.ReceivedAt,
        };
    }

    /// <summary>
    /// Only what can raise an alarm takes the live lane, so that the backlogs after an outage keep no alarm waiting.
    /// </summary>
    public WorkItem<IngestResult> TakeReadings(IncomingMessage message, OperatorId id, ReadingPayload payload)
    {
        var known = board.ByKey(id.Key);
        if (message.Delivery.IsRetained)
        {
            payload.Samples.RemoveAll(sample => !IsWorthKeepingIfRetained(sample, known, message));
        }

        presence.ActivityOf(message.Agent).RecordSeen(message.ReceivedAt, payload.NewestTs);
        if (payload.Samples.Count == 0)
        {
            var status = payload.Faults.Count == 0 ? IngestStatus.Accepted : IngestStatus.BadPayload;
            return Reject(message, status, payload.Faults);
        }

        var registrations = known is null ? 1 : 0;
        var weightOfRows = RowWeight * (payload.Faults.Count + registrations);
        var historyCount = payload.Samples.Count(sample => IsHistory(sample, known, message));
        var isMixed = historyCount > 0 && historyCount < payload.Samples.Count;
        if (isMixed)
        {
            return SplitIntoLanes(message, id, payload, known, weightOfRows);
        }

        var lane = historyCount == 0 ? WorkLane.Live : WorkLane.Backlog;
        var weight = payload.Samples.Count + weightOfRows;
        return new WorkItem<IngestResult>(lane, weight, batch =>
            StoreAndAnswer(batch, message, id, payload, payload.Samples, refusedAhead: default)
        )
        {
            ReceivedAt = message.ReceivedAt,
        };
    }

    /// <summary>The live readings go ahead, and the history follows with the answer for both.</summary>
    private WorkItem<IngestResult> SplitIntoLanes(
        IncomingMessage message,
        OperatorId id,
        ReadingPayload payload,
        WatchedOperator? known,
        int weightOfRows
    )
    {
        List<Sample> live = [];
        List<Sample> history = [];
        foreach (var sample in payload.Samples)
        {
            var part = IsHistory(sample, known, message) ? history : live;
            part.Add(sample);
        }

        RefusedReadings refusedAhead = default;
        RefusedReadings StoreLive(Batch batch)
        {
            refusedAhead = Store(batch, message, id, live) ?? default;
            return refusedAhead;
        }

        return new WorkItem<IngestResult>(WorkLane.Backlog, history.Count + weightOfRows, batch =>
            StoreAndAnswer(batch, message, id, payload, history, refusedAhead)
        )
        {
            ReceivedAt = message.ReceivedAt,
            Ahead = new WorkItem<RefusedReadings>(WorkLane.Live, live.Count, StoreLive)
            {
                ReceivedAt = message.ReceivedAt,
            },
        };
    }

    /// <summary>Whether the reading can no longer raise or clear an alarm.</summary>
    private bool IsHistory(Sample sample, WatchedOperator? known, IncomingMessage message)
    {
        // A latest reading that is ahead of the clock does not make the ones that follow it history.
        var isSuperseded =
            known?.RuleState.Agent.Latest is { } latest && latest.Ts <= message.ReceivedAt && sample.Ts <= latest.Ts;
        return isSuperseded || HasExpired(sample, known, message);
    }

    /// <summary>
    /// An old retained reading comes again at each reconnect, and must not bring back someone who was erased.
    /// </summary>
    private bool IsWorthKeepingIfRetained(Sample sample, WatchedOperator? known, IncomingMessage message)
    {
        if (sample.Ts is null)
        {
            return false;
        }

        return known is not null || !HasExpired(sample, known, message);
    }

    private bool HasExpired(Sample sample, WatchedOperator? known, IncomingMessage message)
    {
        if (sample.Ts is not { } ts)
        {
            return false;
        }

        var policy = known?.Policy ?? board.Catalog.Policies[Policy.DefaultId].Value;
        var validSeconds = sample.ValidSeconds ?? policy.StaleAfterSeconds;
        return ts.AddSeconds(validSeconds) < message.ReceivedAt;
    }

    /// <summary>Null if the site is full.</summary>
    private static RefusedReadings? Store(Batch batch, IncomingMessage message, OperatorId id, List<Sample> samples)
    {
        var watched = Registration.FindOrRegister(batch, id);
        if (watched is null)
        {
            return null;
        }

        return ReadingAdmission.Admit(batch, watched, samples, message.ReceivedAt, waited: message.Delivery.Waited);
    }

    private static IngestResult StoreAndAnswer(
        Batch batch,
        IncomingMessage message,
        OperatorId id,
        ReadingPayload payload,
        List<Sample> samples,
        RefusedReadings refusedAhead
    )
    {
        var refusedNow = Store(batch, message, id, samples);
        if (refusedNow is null)
        {
            return AnswerSiteIsFull(batch, message);
        }

        var refused = refusedNow.Value.Plus(refusedAhead);
        var status = refused.Count == payload.Samples.Count ? IngestStatus.BadPayload : IngestStatus.Accepted;
        if (refused.FirstCause is not { } cause)
        {
            return message.Answer(batch, status, payload.Faults);
        }

        var reason = refused.Count == 1 ? cause : $"{refused.Count} elements were refused, the first because: {cause}";
        return message.Answer(batch, status, [.. payload.Faults, reason]);
    }

    private static IngestResult ChangeDuty(Batch batch, IncomingMessage message, OperatorId id, DutyPayload word)
    {
        var watched = Registration.FindOrRegister(batch, id);
        if (watched is null)
        {
            return AnswerSiteIsFull(batch, message);
        }

        return message.Answer(batch, IngestStatus.Accepted, DutyAdmission.Admit(batch, watched, word, message));
    }

    private static IngestResult AnswerSiteIsFull(Batch batch, IncomingMessage message)
    {
        var reason = Invariant(
            $"This site has reached its limit of {SiteLimits.MaxOperators:N0} operators. Check that agents do not invent a new id for each reading."
        );
        return message.Answer(batch, IngestStatus.SiteFull, [reason]);
    }
}
