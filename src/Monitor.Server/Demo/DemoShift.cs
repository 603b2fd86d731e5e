using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.CheckIns;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Monitoring.Writing;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Alarms.Rules;

namespace OperatorMonitor.Server.Demo;

/// <summary>
/// The room from the demo's start on, when the visitor is its supervisor. Within the first minute one person becomes
/// critical, one tires, and one's sensor stops. Each of these happens once.
/// </summary>
internal sealed class DemoShift
{
    private const double CriticalKr = 0.53;
    private const double WarningKr = 0.39;
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Validity = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan DeclineTakes = TimeSpan.FromSeconds(8);
    private static readonly TimeSpan StoriesLast = TimeSpan.FromMinutes(30);
    private static readonly TimeSpan SensorStopsAfter = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan SensorIsBackAfter = TimeSpan.FromMinutes(6);

    private readonly DemoRoom room;
    private readonly DateTime start;
    private readonly DemoPerson? tiring;
    private readonly DemoPerson? silent;

    public DemoShift(DemoRoom room, LiveBoard board)
    {
        this.room = room;
        start = board.At;

        // Those who are at work come first, but someone may be on a break just now.
        var seated = room.People.Where(person => board.ByKey(person.Id.Key)!.IsSeated);
        var cast = seated.OrderBy(person => board.ByKey(person.Id.Key)!.RuleState.Duty != Duty.On).ToList();
        Exhausted = cast[0];
        tiring = cast.ElementAtOrDefault(1);
        silent = cast.ElementAtOrDefault(2);
    }

    public DemoPerson Exhausted { get; }

    public Task RunAsync(WriterLoop writer, CancellationToken stopping) =>
        ReportEachSecondAsync(writer, stopping).UntilStoppedAsync(stopping);

    private async Task ReportEachSecondAsync(WriterLoop writer, CancellationToken stopping)
    {
        using var timer = new PeriodicTimer(Interval);
        do
        {
            await writer.RunAsync(ReportEveryone);
        } while (await timer.WaitForNextTickAsync(stopping));
    }

    private void ReportEveryone(Batch batch)
    {
        foreach (var person in room.People)
        {
            // The visitor may have erased them.
            if (batch.Operators.Find(person.Id) is { } watched)
            {
                Report(batch, person, watched);
            }
        }
    }

    private void Report(Batch batch, DemoPerson person, WatchedOperator watched)
    {
        if (watched.RuleState.Duty == Duty.Break)
        {
            person.BackFromBreakAt = batch.Now;
        }

        if (watched.RuleState.Duty != Duty.On)
        {
            return;
        }

        if (RosterRules.IsOvertime(watched.RuleState, batch.Now) && !watched.IsSeated)
        {
            batch.ApplyRule(watched, new AlarmRuleInput.SetDuty(Duty.Off));
        }
        else if (watched.IsDueToCheckInAt(batch.Now))
        {
            var checkIn = new CheckInBody(Invariant($"{batch.Now.Ticks}"), person.RatingAt(batch.Now));
            CheckInRecorder.Record(batch, watched, checkIn);
        }
        else if (watched.IsSeated && !IsSilent(person, batch.Now))
        {
            DemoReadings.Measure(batch, watched, KrOf(person, batch.Now), Validity);
        }
    }

    private bool IsSilent(DemoPerson person, DateTime now) =>
        person == silent && now - start >= SensorStopsAfter && now - start < SensorIsBackAfter;

    private double KrOf(DemoPerson person, DateTime now)
    {
        var usual = person.KrAt(now);
        var isInStory = person == Exhausted || person == tiring;
        var isOver = person.BackFromBreakAt > start || now - start > StoriesLast;
        if (!isInStory || isOver)
        {
            return usual;
        }

        var target = person == Exhausted ? CriticalKr : WarningKr;
        var atStart = person.KrAt(start);
        var decline = Math.Max(0, target - atStart);
        var progress = Math.Min(1, (now - start) / DeclineTakes);
        var wandering = (usual - atStart) / 3;
        return Math.Round(atStart + (decline * progress) + wandering, 3);
    }
}
