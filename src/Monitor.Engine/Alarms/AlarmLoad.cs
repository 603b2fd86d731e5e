namespace OperatorMonitor.Engine.Alarms;

/// <summary>The load that alarms put on a supervisor, in the measures of ISA-18.2.</summary>
/// <param name="Annunciations">Each time that an alarm called for attention: raised, raised again, or risen to critical.</param>
/// <param name="MostInTenMinutes">In the range's fixed ten-minute periods.</param>
/// <param name="Floods">Ten-minute periods with more than ten.</param>
/// <param name="Chattering">Operators with an alarm of one kind that began three times within ten minutes.</param>
public sealed record AlarmLoad(
    int Annunciations,
    double PerTenMinutes,
    int MostInTenMinutes,
    int Floods,
    int Chattering
)
{
    private static readonly TimeSpan Period = TimeSpan.FromMinutes(10);

    internal static bool Annunciates(AlarmEvent change) =>
        change.Alarm.State != AlarmState.Shelved
        && change.Change is AlarmChange.Raised or AlarmChange.RaisedAgain or AlarmChange.SeverityRose;

    /// <param name="operators">Each operator's events, in order of time.</param>
    internal static AlarmLoad Of(IEnumerable<IEnumerable<AlarmEvent>> operators, DateTime from, DateTime to)
    {
        var calls = operators
            .Select(events =>
                events.Where(change => change.At >= from && change.At < to && Annunciates(change)).ToList()
            )
            .ToList();
        var periods = calls
            .SelectMany(own => own)
            .CountBy(change => (change.At - from).Ticks / Period.Ticks)
            .Select(period => period.Value)
            .DefaultIfEmpty()
            .ToList();
        var chattering = calls.Count(own =>
            own.Where(change => change.Change != AlarmChange.SeverityRose)
                .GroupBy(change => change.Alarm.Kind, change => change.At)
                .Any(times => times.Zip(times.Skip(2)).Any(pair => pair.Second - pair.First <= Period))
        );

        // A range shorter than one period is not scaled up: one alarm in its first minute is no rate of ten.
        return new AlarmLoad(
            periods.Sum(),
            periods.Sum() / Math.Max(1, (to - from) / Period),
            periods.Max(),
            periods.Count(count => count > 10),
            chattering
        );
    }
}
