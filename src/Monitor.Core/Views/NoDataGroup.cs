using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Views;

/// <summary>No-data alarms that began together. They most likely have one cause, so they are shown as one.</summary>
public sealed record NoDataGroup(IReadOnlyList<AlarmView> Alarms)
{
    internal const int Fewest = 3;
    private static readonly TimeSpan LongestGap = TimeSpan.FromSeconds(60);

    internal DateTime BeganAt => Alarms[0].BeganAt;

    internal bool IsOngoing => Alarms[0].EndedAt is null;

    internal static List<NoDataGroup> Among(IEnumerable<AlarmView> alarms)
    {
        var noData = alarms.Where(alarm =>
            alarm is { Kind: AlarmKind.NoData, Absence: null, State: not AlarmState.Shelved }
        );
        var inOrder = noData.OrderBy(alarm => (alarm.EndedAt is not null, alarm.BeganAt, alarm.Id));

        List<List<AlarmView>> runs = [];
        AlarmView? previous = null;
        foreach (var alarm in inOrder)
        {
            if (previous is null || !BelongTogether(previous, alarm))
            {
                runs.Add([]);
            }

            runs[^1].Add(alarm);
            previous = alarm;
        }

        return [.. runs.Where(run => run.Count >= Fewest).Select(run => new NoDataGroup(run))];
    }

    private static bool BelongTogether(AlarmView previous, AlarmView next)
    {
        var bothHoldOrBothEnded = previous.EndedAt.HasValue == next.EndedAt.HasValue;
        return bothHoldOrBothEnded && next.BeganAt - previous.BeganAt <= LongestGap;
    }
}
