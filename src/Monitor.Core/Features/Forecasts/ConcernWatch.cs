using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Rosters;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Monitoring.Writing;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Shifts;

namespace OperatorMonitor.Core.Features.Forecasts;

/// <summary>Flags those at work whose duty the forecast finds worse than usual.</summary>
internal sealed class ConcernWatch(LiveBoard board, WriterLoop writer, ForecastLoader loader, JobHealth health)
    : PeriodicJob(health, "Forecasting the duties under way", TimeSpan.FromSeconds(1))
{
    /// <summary>So that a large site's change of shift leaves the processor to the readings.</summary>
    private const int MostInOneRound = 100;

    /// <summary>Someone in overtime is expected to go on for this long.</summary>
    private static readonly TimeSpan ShortestOutlook = TimeSpan.FromHours(1);

    private readonly SemaphoreSlim oneAtATime = new(1);

    /// <summary>By the operator's number: what their last forecast rested on.</summary>
    private readonly Dictionary<int, Grounds> known = [];

    /// <summary>Call it when they have reported their sleep. It ends when their tile says what follows from that.</summary>
    public Task RefreshAsync(int number) => RefreshAsync(changed: number, CancellationToken.None);

    public override void Dispose()
    {
        base.Dispose();
        oneAtATime.Dispose();
    }

    protected override Task RunOnceAsync(CancellationToken stopping) => RefreshAsync(changed: null, stopping);

    private static bool IsAtWork(WatchedOperator watched) =>
        watched is { RuleState.Duty: not Duty.Off, Assignment.IsStandIn: false };

    private static List<string> ConcernsOf(PersonForecast person, ConcernFinder finder, DateTime now)
    {
        var index = person.Duties.FindLastIndex(duty => duty.Start <= now);
        if (index < 0)
        {
            return [];
        }

        var duty = person.Duties[index];
        var outlook = duty with { End = TimeMath.Later(duty.End, now + ShortestOutlook) };
        return finder.Of(person, duty, person.Through(outlook));
    }

    private static void Flag(Batch batch, WatchedOperator person, List<string> concerns)
    {
        if (batch.Operators.Find(person.Id) is { } watched)
        {
            batch.ApplyRule(watched with { Concerns = concerns }, new AlarmRuleInput.Forecast(concerns.Count > 0));
        }
    }

    /// <param name="changed">The number of someone whose forecast is out of date whatever it rested on.</param>
    private async Task RefreshAsync(int? changed, CancellationToken stopping)
    {
        bool IsOutdated(WatchedOperator person) =>
            changed is null ? known.GetValueOrDefault(person.Number) != GroundsOf(person) : person.Number == changed;

        await oneAtATime.WaitAsync(stopping);
        try
        {
            var outdated = board.Operators.Where(IsAtWork).Where(IsOutdated).Take(MostInOneRound).ToList();
            var grounds = outdated.ConvertAll(GroundsOf);
            await ForecastAsync(outdated);
            foreach (var (person, used) in outdated.Zip(grounds))
            {
                known[person.Number] = used;
            }
        }
        finally
        {
            oneAtATime.Release();
        }
    }

    private async Task ForecastAsync(List<WatchedOperator> people)
    {
        if (people.Count == 0)
        {
            return;
        }

        var now = board.At;
        var finder = new ConcernFinder(board.Catalog);
        var forecasts = loader.Load(people, new WorkPeriod(now, now + DutyLimits.Longest));
        var found = forecasts.ConvertAll(forecast => (forecast.Person, Concerns: ConcernsOf(forecast, finder, now)));
        var news = found.FindAll(entry => entry.Concerns.Count > 0 || entry.Person.RuleState.IsWorseThanUsual);
        if (news.Count > 0)
        {
            await writer.RunAsync(batch => news.ForEach(entry => Flag(batch, entry.Person, entry.Concerns)));
        }
    }

    private Grounds GroundsOf(WatchedOperator person)
    {
        var state = person.RuleState;
        return new Grounds(
            state.PresentSince,
            state.Rostered,
            board.Room.RosterVersion,
            board.Catalog.LastRevision,
            board.At.HourStart()
        );
    }

    /// <summary>A forecast is made again when any of these has changed.</summary>
    private readonly record struct Grounds(
        DateTime PresentSince,
        RosteredDuty? Rostered,
        int Roster,
        int Settings,
        DateTime Hour
    );
}
