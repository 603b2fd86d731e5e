using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Shifts;

namespace OperatorMonitor.Core.Features.Review;

/// <summary>Gives one operator's readings, duty and assignments to the alarm rule again, in order of time.</summary>
internal sealed class WhatIfRun
{
    private readonly OperatorJournal journal;
    private readonly Func<ModelAndPolicy, ModelAndPolicy> trialFor;
    private readonly DateTime start;
    private readonly DateTime end;
    private readonly OfflineAlarmRun alarmRun;

    /// <summary>The times of the changes of duty or assignment that the rule has not been given yet.</summary>
    private readonly Queue<DateTime> pendingChanges;

    /// <summary>What the operator was really judged by at the time that the run has reached.</summary>
    private ModelAndPolicy real;

    /// <summary>As the journal has it at that time. Null before the run.</summary>
    private Duty? lastDuty;

    /// <param name="trialFor">From the real model and policy to those that are tried in their place.</param>
    public WhatIfRun(
        OperatorJournal journal,
        Func<ModelAndPolicy, ModelAndPolicy> trialFor,
        ShiftCalendar calendar,
        DateTime start,
        DateTime end
    )
    {
        this.journal = journal;
        this.trialFor = trialFor;
        this.start = start;
        this.end = end;
        real = journal.Assignments.At(start);
        var hasCheckInLink = journal.Duties.Exists(duty => duty.OnlyChecksIn);
        alarmRun = new OfflineAlarmRun(trialFor(real), calendar, hasCheckInLink);

        var slices = TimeSlices.Cut(start, end, journal.DutyAndAssignmentChanges);
        pendingChanges = new Queue<DateTime>(slices.Select(slice => slice.Start));
    }

    /// <summary>Call it once.</summary>
    public List<AlarmEvent> Run(ReadingReader readings, bool withCameraTrial)
    {
        var now = start;
        var counted = ReadingsThatCounted(readings).Where(stored => withCameraTrial || !stored.IsTrial);
        foreach (var (stored, next) in counted.WithNext())
        {
            // Those that were known at the start arrived before it.
            if (stored.ArrivedAt > now)
            {
                now = stored.ArrivedAt;
            }

            ApplyChangesUpTo(now);
            if (stored.IsTrial && WouldComeOnDuty(now))
            {
                alarmRun.Apply(now, new AlarmRuleInput.SetDuty(Duty.On));
            }

            alarmRun.Apply(now, new AlarmRuleInput.Measured(TrialReading(stored, next)));
        }

        ApplyChangesUpTo(end);
        alarmRun.Apply(end.AddMilliseconds(-1), new AlarmRuleInput.Tick());
        return alarmRun.Events;
    }

    /// <summary>Begins with the readings that were known at the start. Late ones never reached the rule.</summary>
    private IEnumerable<StoredReading> ReadingsThatCounted(ReadingReader readings)
    {
        var carried = journal.SourcesAt(readings, start, Counted.Live | Counted.Imported);
        var from = TimeMath.Earlier(carried.Agent?.Ts ?? start, start - AlarmRule.AllowedSkew);
        var all = readings.OldestFirst(journal.Number, new TimeRange(from, end + AlarmRule.AllowedSkew));
        var counted = all.Where(stored => !stored.IsLate && stored.ArrivedAt > start && stored.ArrivedAt < end);
        return carried.Readings.Concat(InOrderOfArrival(counted));
    }

    /// <summary>
    /// The store gives them by their own times, which are at most the allowed skew after their arrival.
    /// </summary>
    private static IEnumerable<StoredReading> InOrderOfArrival(IEnumerable<StoredReading> oldestFirst)
    {
        PriorityQueue<StoredReading, (long ArrivedAt, long Order)> waiting = new();
        foreach (var stored in oldestFirst)
        {
            var noneArrivedBefore = stored.Ts - AlarmRule.AllowedSkew;
            while (waiting.Count > 0 && waiting.Peek().ArrivedAt < noneArrivedBefore)
            {
                yield return waiting.Dequeue();
            }

            var order = stored.Arrival == Arrival.Overtaken ? 0 : stored.Ts.Ticks;
            waiting.Enqueue(stored, (stored.ArrivedAt.Ticks, order));
        }

        while (waiting.Count > 0)
        {
            yield return waiting.Dequeue();
        }
    }

    private void ApplyChangesUpTo(DateTime time)
    {
        while (pendingChanges.TryPeek(out var at) && ComesBeforeReading(at, time))
        {
            pendingChanges.Dequeue();
            real = journal.Assignments.At(at);
            alarmRun.Apply(at, new AlarmRuleInput.Reassigned(trialFor(real)));

            var recorded = journal.LiveDutyAt(at);
            alarmRun.VoidCheckInUpTo(recorded?.VoidedCheckInTs);
            FollowDuty(at);
            alarmRun.FollowRoster(recorded?.Rostered, recorded?.AwaitedSince);
        }
    }

    /// <summary>While they stay off duty, nothing is ordered again, as a camera on trial may have called them in.</summary>
    private void FollowDuty(DateTime at)
    {
        var duty = journal.DutyAt(at);
        var staysOff = duty == Duty.Off && lastDuty == Duty.Off;
        lastDuty = duty;
        if (!staysOff)
        {
            alarmRun.Apply(at, new AlarmRuleInput.SetDuty(duty, Until: DateTime.MaxValue));
        }
    }

    /// <summary>A reading on trial put nobody on duty, and would have if it had counted.</summary>
    private bool WouldComeOnDuty(DateTime now)
    {
        var wasSignedOff = journal.LiveDutyAt(now)?.SignedOffUntil > now;
        return alarmRun.RuleState.Duty == Duty.Off && !wasSignedOff;
    }

    private bool ComesBeforeReading(DateTime changeAt, DateTime readingAt)
    {
        if (changeAt != readingAt)
        {
            return changeAt < readingAt;
        }

        // Of things in the same millisecond, a reading comes after going on duty and before leaving.
        return changeAt == start || journal.DutyAt(changeAt) == Duty.On;
    }

    private Reading TrialReading(StoredReading stored, StoredReading? next)
    {
        // A reading that took its validity from the real policy takes it from the trial's.
        if (stored.ValidSeconds == real.Policy.ValidSeconds && stored.Source != ReadingSource.Camera)
        {
            stored = stored with { ValidSeconds = alarmRun.ModelAndPolicy.Policy.ValidSeconds };
        }

        return stored.Arrival == Arrival.Imported ? stored.HeldUntil(next) : stored.Reading;
    }
}
