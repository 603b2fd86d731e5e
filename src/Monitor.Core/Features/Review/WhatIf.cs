using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Models;
using OperatorMonitor.Engine.Shifts;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Review;

/// <summary>Gives a past range's readings and duty to the alarm rule again, under another policy or model, and compares the alarms.</summary>
internal sealed class WhatIf(
    Policy? policy,
    PerformanceModel? model,
    ShiftCalendar calendar,
    DateTime since,
    DateTime to
)
{
    /// <summary>The run starts this much earlier, so that it enters the range with its delays and alarms under way.</summary>
    public static readonly TimeSpan RunUp = TimeSpan.FromHours(1);
    private const int MostListed = 1000;

    public List<AlarmEvent> Run(OperatorJournal journal, ReadingReader readings)
    {
        var start = since - RunUp;
        var rerun = new OfflineAlarmRun(Trial(journal.Assignments.At(start)), calendar);
        var changes = new Queue<DateTime>(
            journal
                .DutyChanges.Concat(journal.Assignments.Changes)
                .Where(time => time > start && time < to)
                .Append(start)
                .Distinct()
                .Order()
        );
        var (real, now) = (journal.Assignments.At(start), start);

        // Of things in the same millisecond, a reading comes after going on duty and before leaving.
        void CatchUp(DateTime time)
        {
            while (
                changes.TryPeek(out var at)
                && (at < time || (at == time && (at == start || journal.DutyAt(at) == Duty.On)))
            )
            {
                (real, now) = (journal.Assignments.At(changes.Dequeue()), at);
                rerun.Apply(at, new AlarmRuleInput.Reassigned(Trial(real)));
                rerun.Apply(at, new AlarmRuleInput.SetDuty(journal.DutyAt(at), Until: DateTime.MaxValue));
            }
        }

        var carried = readings.KnownAt(journal.Number, start, Counted.Live | Counted.Imported);
        var inRange = readings.OldestFirst(
            journal.Number,
            new TimeRange(carried?.Ts.AddMilliseconds(1) ?? start - AlarmRule.AllowedSkew, to + AlarmRule.AllowedSkew)
        );
        foreach (
            var (stored, next) in (carried is { } first ? inRange.Prepend(first) : inRange)
                .Where(stored => stored.Arrival != Arrival.Late && stored.ArrivedAt < to)
                .WithNext()
        )
        {
            var at = stored.ArrivedAt > now ? stored.ArrivedAt : now;
            CatchUp(at);
            now = at;

            // A reading that took its validity from the real policy takes it from the trial's.
            var valid =
                stored.ValidSeconds == real.Policy.ValidSeconds
                    ? stored with
                    {
                        ValidSeconds = rerun.ModelAndPolicy.Policy.ValidSeconds,
                    }
                    : stored;
            rerun.Apply(
                at,
                new AlarmRuleInput.Measured(stored.Arrival == Arrival.Imported ? valid.HeldUntil(next) : valid.Reading)
            );
        }

        CatchUp(to);
        rerun.Apply(to.AddMilliseconds(-1), new AlarmRuleInput.Tick());
        return rerun.Events;
    }

    public WhatIfResult Compare(IReadOnlyList<(OperatorJournal Journal, List<AlarmEvent> Trial)> runs)
    {
        var pairs = runs.Select(run =>
                (run.Journal, Real: Episode.From(run.Journal.Events), Trial: Episode.From(run.Trial))
            )
            .ToList();
        var changed = (
            from pair in pairs
            from real in pair.Real
            where real.Begin >= since
            let matches = pair.Trial.FindAll(real.Overlaps)
            let later = Lag(real.Begin, matches.Min(match => (DateTime?)match.Begin))
            let criticalLater = real.CriticalAt is { } critical
                ? Lag(critical, matches.Min(match => match.CriticalAt))
                : null
            where later != 0 || (real.CriticalAt is not null && criticalLater != 0)
            orderby real.CriticalAt is null, later is not null, real.Begin
            select new ChangedAlarm(
                real.Alarm,
                pair.Journal.Id.Text,
                pair.Journal.Assignments.AssignmentAt(real.Begin).Name,
                real.Kind,
                real.CriticalAt is null ? Severity.Warning : Severity.Critical,
                real.Begin,
                later,
                criticalLater
            )
        ).ToList();
        return new WhatIfResult(
            since,
            to,
            runs.Count,
            Side([.. runs.Select(run => run.Journal.Events)], pairs.SelectMany(pair => pair.Real)),
            Side([.. runs.Select(run => run.Trial)], pairs.SelectMany(pair => pair.Trial)),
            changed.Count(alarm => alarm.LaterBySeconds is null),
            changed.Count(alarm => alarm.LaterBySeconds is not null),
            pairs.Sum(pair => pair.Trial.Count(trial => trial.Begin >= since && !pair.Real.Exists(trial.Overlaps))),
            [.. changed.Take(MostListed)]
        );
    }

    private static double? Lag(DateTime real, DateTime? trial) =>
        trial is null ? null : Math.Max(0, (trial.Value - real).TotalSeconds);

    private ModelAndPolicy Trial(ModelAndPolicy real)
    {
        var trial = new ModelAndPolicy(model ?? real.Model, policy ?? real.Policy);
        InvalidInputException.ThrowIfAny(trial.Policy.ValidateFor(trial.Model));
        return trial;
    }

    private WhatIfSide Side(List<List<AlarmEvent>> events, IEnumerable<Episode> episodes) =>
        new(
            AlarmLoad.Of(events, since, to),
            episodes.Count(episode => episode.Begin >= since),
            episodes.Count(episode => episode.Begin >= since && episode.CriticalAt is not null),
            new TimeSpan(episodes.Sum(episode => episode.TimeWithin(since, to).Ticks)).TotalSeconds
        );
}
