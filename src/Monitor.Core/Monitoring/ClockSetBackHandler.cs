using OperatorMonitor.Core.Data;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Monitoring;

/// <summary>
/// Moves everything that is running back with the system clock. Otherwise a delay, a reading's validity or a shelf would
/// last as much longer as the clock was set back, and alarms would be missed. A step forward only makes them end early.
/// </summary>
internal static class ClockSetBackHandler
{
    public static readonly TimeSpan Smallest = TimeSpan.FromSeconds(1);

    public static void Apply(Batch batch, TimeSpan by)
    {
        foreach (var watched in batch.Operators.All())
        {
            var watch = watched.RuleState with
            {
                DutySince = watched.RuleState.DutySince - by,
                ExcusedUntil = watched.RuleState.ExcusedUntil == DateTime.MaxValue ? DateTime.MaxValue : null,
                BreakUntil = watched.RuleState.BreakUntil - by,
                Latest = watched.RuleState.Latest is { } latest
                    ? latest with
                    {
                        Ts = latest.Ts - by,
                        ExpiresAt = latest.ExpiresAt - by,
                    }
                    : null,
                Warning = Move(watched.RuleState.Warning, by),
                Critical = Move(watched.RuleState.Critical, by),
                PerformanceAlarm = Move(batch, watched.RuleState.PerformanceAlarm, by),
                NoDataAlarm = Move(batch, watched.RuleState.NoDataAlarm, by),
            };
            batch.Operators.UpdateAndSave(watched with { RuleState = watch, DueBackAt = watched.DueBackAt - by });
        }

        foreach (var waiting in batch.Db.Deliveries.Where(row => row.State == DeliveryState.Waiting).ToList())
        {
            batch
                .Db.Deliveries.Where(row => row.Id == waiting.Id)
                .ExecuteUpdate(set =>
                    set.SetProperty(row => row.DueAt, waiting.DueAt - by)
                        .SetProperty(row => row.RetryAt, waiting.RetryAt - by)
                );
        }
    }

    private static LimitState Move(LimitState level, TimeSpan by) =>
        level.Running is { } delay
            ? level with
            {
                Running = new RunningDelay(delay.Since - by, delay.FirstTs - by),
            }
            : level;

    private static Alarm? Move(Batch batch, Alarm? alarm, TimeSpan by)
    {
        if (alarm is null)
        {
            return null;
        }

        var moved = alarm with { WaitingSince = alarm.WaitingSince - by, ShelvedUntil = alarm.ShelvedUntil - by };
        batch
            .Db.Alarms.Where(row => row.Id == moved.Id)
            .ExecuteUpdate(set =>
                set.SetProperty(row => row.WaitingSince, moved.WaitingSince)
                    .SetProperty(row => row.ShelvedUntil, moved.ShelvedUntil)
            );
        return moved;
    }
}
