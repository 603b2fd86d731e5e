using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Views;

/// <summary>No-data alarms that began together. They most likely have one cause, so they are shown as one.</summary>
public sealed record NoDataGroup(IReadOnlyList<AlarmView> Alarms)
{
    internal const int Fewest = 3;
    private static readonly TimeSpan LongestGap = TimeSpan.FromSeconds(60);

    internal DateTime BeganAt => Alarms[0].BeganAt;

    internal bool Holds => Alarms[0].EndedAt is null;

    internal static List<NoDataGroup> Among(IEnumerable<AlarmView> alarms)
    {
        List<List<AlarmView>> runs = [];
        foreach (
            var alarm in alarms
                .Where(alarm => alarm is { Kind: AlarmKind.NoData, State: not AlarmState.Shelved })
                .OrderBy(alarm => (alarm.EndedAt is not null, alarm.BeganAt, alarm.Id))
        )
        {
            if (
                runs is not [.., [.., var previous]]
                || previous.EndedAt is null != alarm.EndedAt is null
                || alarm.BeganAt - previous.BeganAt > LongestGap
            )
            {
                runs.Add([]);
            }

            runs[^1].Add(alarm);
        }

        return [.. runs.Where(run => run.Count >= Fewest).Select(run => new NoDataGroup(run))];
    }
}
