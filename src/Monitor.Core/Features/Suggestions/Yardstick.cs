using OperatorMonitor.Engine.Shifts;

namespace OperatorMonitor.Core.Features.Suggestions;

/// <summary>How a policy does in one part of the range.</summary>
/// <param name="KeepsCritical">No critical alarm is lost, or more than a minute late.</param>
/// <param name="KeepsTime">The time in alarm has grown by a tenth at most.</param>
internal sealed record Score(int Calls, double SecondsInAlarm, bool KeepsCritical, bool KeepsTime)
{
    public bool IsAllowed => KeepsCritical && KeepsTime;
}

/// <summary>
/// Judges policies on one part of the range. They must keep the promises against today's policy, and also against what
/// really happened where today's does. So adopting a suggestion and asking again cannot creep past them.
/// </summary>
/// <remarks>Every list of courses has one for each operator, in the same order.</remarks>
internal sealed class Yardstick
{
    private const double MostGrowth = 1.1;

    private readonly List<IReadOnlyList<AlarmCourse>> criticalToKeep;
    private readonly double mostSeconds;

    public Yardstick(WorkPeriod part, IReadOnlyList<AlarmCourse> today, IReadOnlyList<AlarmCourse> real)
    {
        Part = part;
        criticalToKeep = KeepsCritical(today, real) ? [today, real] : [today];

        var secondsToday = SecondsOf(today);
        var mostByReal = SecondsOf(real) * MostGrowth;
        var mostByToday = secondsToday * MostGrowth;
        mostSeconds = secondsToday <= mostByReal ? Math.Min(mostByToday, mostByReal) : mostByToday;
    }

    public WorkPeriod Part { get; }

    public Score ScoreOf(IReadOnlyList<AlarmCourse> trial)
    {
        var calls = trial.Sum(course => course.CallsIn(Part));
        var seconds = SecondsOf(trial);
        var keepsCritical = criticalToKeep.TrueForAll(courses => KeepsCritical(trial, courses));
        return new Score(calls, seconds, keepsCritical, KeepsTime: seconds <= mostSeconds);
    }

    private double SecondsOf(IReadOnlyList<AlarmCourse> courses) => courses.Sum(course => course.SecondsInAlarm(Part));

    private bool KeepsCritical(IReadOnlyList<AlarmCourse> trial, IReadOnlyList<AlarmCourse> others) =>
        trial.Zip(others).All(pair => pair.First.KeepsCriticalOf(pair.Second, Part));
}
