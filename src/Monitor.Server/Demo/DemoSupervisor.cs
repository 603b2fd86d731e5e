using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data.Handling;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Monitoring.Seats;
using OperatorMonitor.Core.Monitoring.Writing;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Server.Demo;

/// <summary>What the made-up supervisors did in the demo's past: they acknowledged, stepped in, and handed over.</summary>
internal sealed class DemoSupervisor(Batch batch, DemoRoom room)
{
    private const double HighestKrOfRelief = 0.3;

    /// <summary>Shorter than a desk may be empty, so nobody has to cover.</summary>
    private static readonly TimeSpan BreakLength = TimeSpan.FromMinutes(9);

    private readonly Random random = new(1);

    /// <summary>What the next handover note will mention.</summary>
    private readonly List<string> remarks = [];
    private string name = room.SupervisorAt(room.Start);

    public (string Operator, DateTime At)? LastSerious { get; private set; }

    public void LookAt(DemoPerson person)
    {
        var watched = batch.ApplyRule(batch.Operators.Find(person.Id)!, new AlarmRuleInput.Tick());
        var waiting = watched.RuleState.OpenAlarms.Where(alarm =>
            alarm.State is AlarmState.Unacknowledged or AlarmState.Returned
        );
        foreach (var alarm in waiting.ToList())
        {
            watched = batch.ApplyRule(watched, new AlarmRuleInput.Acknowledge(alarm.Id, name));
        }

        if (watched.RuleState.PerformanceAlarm is { EndedAt: null } holding && holding.AcknowledgedAt == batch.Now)
        {
            ActOn(holding, person, watched);
        }
    }

    /// <summary>Call it as a shift begins. The supervisor before leaves a note, and the next signs it.</summary>
    public void HandOver()
    {
        if (batch.Now == room.Start)
        {
            return;
        }

        var next = room.SupervisorAt(batch.Now);
        var ended = batch.Catalog.Calendar.ShiftAt(batch.Now.AddMinutes(-1));
        var note = remarks.Count == 0 ? "A quiet shift. Nothing to pass on." : string.Join(' ', remarks.Distinct());
        var writtenAt = ended.End.AddMinutes(-random.Next(3, 12));
        var handover = new Handover(ended.Start, ended.End, writtenAt, name, note)
        {
            SignedBy = next,
            SignedAt = batch.Now,
        };
        batch.Db.Handovers.Add(handover);
        remarks.Clear();
        name = next;
    }

    private void ActOn(Alarm alarm, DemoPerson person, WatchedOperator watched)
    {
        if (alarm.Severity == Severity.Critical)
        {
            LastSerious = (person.Id.Text, alarm.WaitingSince);
            RelieveOrRest(alarm, person, watched);
            return;
        }

        switch (random.Next(100))
        {
            case < 18:
                SendOnBreak(alarm, person, watched);
                break;
            case < 40:
                Record(InterventionKind.Checked, alarm, watched, "Tired, but coping.");
                break;
            case < 46:
                Record(InterventionKind.FalseAlarm, alarm, watched, "Was reading a printout.");
                break;
            default:
                // Most warnings are only acknowledged.
                break;
        }
    }

    private void RelieveOrRest(Alarm alarm, DemoPerson person, WatchedOperator watched)
    {
        var spare = room.People.Select(other => batch.Operators.Find(other.Id)!).FirstOrDefault(CanRelieve);
        if (spare is null || batch.Catalog.FindDesk(watched.Assignment.Desk) is not { } desk)
        {
            SendOnBreak(alarm, person, watched);
            return;
        }

        Record(InterventionKind.Relieved, alarm, watched, note: null, relief: spare);
        var endOfShift = batch.Catalog.Calendar.ShiftAt(batch.Now).End;
        batch.ApplyRule(watched, new AlarmRuleInput.SetDuty(Duty.Off, endOfShift), name);
        Seating.Seat(batch, desk, spare, name);
        remarks.Add($"{spare.Assignment.Name} took {desk.Name} over from {person.Name} at {Clock()}.");
    }

    private bool CanRelieve(WatchedOperator colleague) =>
        colleague is { IsSeated: false, RuleState.Duty: Duty.On }
        && colleague.RuleState.CurrentAt(batch.Now)?.Kr <= HighestKrOfRelief;

    private void SendOnBreak(Alarm alarm, DemoPerson person, WatchedOperator watched)
    {
        person.BackFromBreakAt = batch.Now + BreakLength;
        Record(InterventionKind.Break, alarm, watched, note: null, returnAt: person.BackFromBreakAt);
        batch.ApplyRule(watched, new AlarmRuleInput.SetDuty(Duty.Break, person.BackFromBreakAt), name);
        remarks.Add($"{person.Name} was flagging at {Clock()}, and had an extra break.");
    }

    private string Clock() => new SiteTime(batch.Catalog.Calendar).Minutes(batch.Now);

    private void Record(
        InterventionKind kind,
        Alarm alarm,
        WatchedOperator watched,
        string? note,
        DateTime? returnAt = null,
        WatchedOperator? relief = null
    )
    {
        var krBefore = watched.RuleState.CurrentAt(batch.Now)?.Kr;
        var row = new InterventionRow(
            watched.Number,
            batch.Now,
            kind,
            name,
            note,
            alarm.Id,
            returnAt,
            relief?.Assignment.Name,
            krBefore
        )
        {
            ReliefNumber = relief?.Number,
        };
        batch.Db.Interventions.Add(row);
    }
}
