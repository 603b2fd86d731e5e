using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Operators;
using OperatorMonitor.Engine.Readings;

namespace OperatorMonitor.Core.Features.Ingest;

/// <summary>Gives what a desk's workstation says to whoever sat there.</summary>
internal static class DeskAdmission
{
    /// <summary>Each reading goes to whoever sat there at its time. Null if the site is full.</summary>
    public static RefusedReadings? Store(Batch batch, IncomingMessage message, DeskId id, List<Sample> samples)
    {
        if (DeskRegistration.FindOrRegister(batch, id) is not { } desk)
        {
            return null;
        }

        var seat = batch.Catalog.Seats[desk.Id];
        var oldest = samples.Min(sample => sample.Ts);
        var history = oldest < seat.KnownSince ? new SeatingHistory(batch.Db, desk, oldest.Value) : null;
        OperatorId? OccupantFor(Sample sample) =>
            sample.Ts < seat.KnownSince ? history!.OccupantAt(sample.Ts.Value) : seat.Occupant;

        RefusedReadings refused = default;
        foreach (var own in samples.GroupBy(OccupantFor))
        {
            var owner = own.Key is { } person ? batch.Operators.Find(person) : StandIns.FindOrRegister(batch, desk);
            if (owner is null)
            {
                return null;
            }

            // What was still on its way when they left must not put them back on duty.
            var hasLeft = own.Key != seat.Occupant && owner.RuleState.Duty == Duty.Off;
            var refusedNow = hasLeft
                ? ReadingAdmission.AdmitAsHistory(batch, owner, own)
                : ReadingAdmission.Admit(batch, owner, [.. own], message.ReceivedAt, waited: message.Delivery.Waited);
            refused = refused.Plus(refusedNow);
        }

        return refused;
    }

    public static IngestResult ChangeDuty(Batch batch, IncomingMessage message, DeskId id, DutyPayload word)
    {
        if (DeskRegistration.FindOrRegister(batch, id) is not { } desk)
        {
            return message.Answer(batch, IngestStatus.SiteFull, [DeskRegistration.SiteIsFull]);
        }

        // A workstation that starts up at an empty desk says nothing about anyone.
        var subject = Seating.OccupantOf(batch, desk) ?? (word.Duty == Duty.Off ? StandIns.Find(batch, desk) : null);
        if (subject is null || HasChangedSince(batch, desk, word.Ts))
        {
            return new IngestResult(IngestStatus.Accepted);
        }

        return message.Answer(batch, IngestStatus.Accepted, DutyAdmission.Admit(batch, subject, word, message));
    }

    /// <param name="seat">Its time is null if they have sat down just now.</param>
    public static IngestResult ChangeSeat(Batch batch, IncomingMessage message, DeskId id, SeatPayload seat)
    {
        if (DeskRegistration.FindOrRegister(batch, id) is not { } desk)
        {
            return message.Answer(batch, IngestStatus.SiteFull, [DeskRegistration.SiteIsFull]);
        }

        if (seat.Operator is { } named && DeskId.IsOfStandIn(named))
        {
            return message.Answer(
                batch,
                IngestStatus.BadPayload,
                ["That is a desk, and no person. Send an empty message for nobody."]
            );
        }

        if (batch.Catalog.Seats[desk.Id].Occupant == seat.Operator)
        {
            return new IngestResult(IngestStatus.Accepted);
        }

        if (HasChangedSince(batch, desk, seat.Ts))
        {
            return message.Answer(
                batch,
                IngestStatus.Accepted,
                [
                    "This change of seat was ignored: it was on its way for so long that the desk has changed hands since. Check who sits there.",
                ]
            );
        }

        WatchedOperator? person = null;
        if (seat.Operator is { } who)
        {
            person = Registration.FindOrRegister(batch, who, Duty.Off, seat.Ts);
            if (person is null)
            {
                return ReadingIntake.AnswerSiteIsFull(batch, message);
            }
        }

        Seating.Seat(batch, desk, person, by: null, seat.Ts);
        return new IngestResult(IngestStatus.Accepted);
    }

    /// <param name="saidAt">Null for a message that does not say, which counts as of now.</param>
    private static bool HasChangedSince(Batch batch, Desk desk, DateTime? saidAt)
    {
        if (saidAt is not { } time || time >= batch.Catalog.Seats[desk.Id].KnownSince)
        {
            return false;
        }

        return new SeatingHistory(batch.Db, desk, time).HasChangedAfter(time);
    }
}
