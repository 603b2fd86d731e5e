using OperatorMonitor.Core.Features.Review;

namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>Replay at a past moment equals what was live then. Time that the clock repeats has no one answer.</summary>
internal sealed class ReplayCheck
{
    private readonly List<Moment> moments = [];

    public void Remember(World world)
    {
        // Of several boards in one millisecond, replay shows the last.
        moments.RemoveAll(moment => moment.At >= world.Clock.Wall);
        if (!world.Clock.IsRepeating)
        {
            moments.Add(new Moment(world.Clock.Wall, world.Board));
        }
    }

    /// <summary>At most this many of the moments, oldest first.</summary>
    public IEnumerable<Moment> Sample(int count, int seed)
    {
        var shuffled = moments.ToArray();
        new Random(seed).Shuffle(shuffled);
        return shuffled.Take(count).OrderBy(moment => moment.At);
    }

    public static async Task<Violation?> OfAsync(World world, Moment moment)
    {
        var board = await world.Server.Get<ReviewService>().BoardAtAsync(SimulatedServer.Admin, moment.At);
        var replayed = ShownOperator.AllOn(board);
        foreach (var (who, live) in moment.Board)
        {
            foreach (var (wasLive, isReplayed) in FactsOf(live).Zip(FactsOf(replayed[who])))
            {
                if (wasLive != isReplayed)
                {
                    var words = $"At {Say.Time(moment.At)} {who} had {wasLive}, but replay gives {isReplayed}.";
                    return new Violation(Promise.ReplayEqualsLive, words);
                }
            }
        }

        return null;
    }

    private static string[] FactsOf(ShownOperator shown)
    {
        var sources = shown.Sources.Select(source =>
            Invariant($"{source.Source} {Say.Kr(source.Kr)} of {source.Ts:HH:mm:ss.fff}")
        );
        var alarms = shown.Alarms.Select(alarm =>
            Invariant(
                $"{alarm.Id} {alarm.Kind} {alarm.Severity} {alarm.State}{(alarm.EndedAt is null ? "" : " ended")}"
            )
        );
        return
        [
            $"the duty {shown.Duty}",
            $"the desk {shown.Desk}",
            $"the status {shown.Status}",
            $"the alarms [{string.Join(", ", alarms.Order())}]",
            $"the K_R {Say.Kr(shown.Kr)} from {shown.Source ?? "nowhere"}",
            $"the sources [{string.Join(", ", sources)}]",
            $"the flags [{string.Join(", ", shown.Flags)}]",
            Invariant($"the duty since {shown.DutySince:HH:mm:ss.fff}"),
        ];
    }

    internal sealed record Moment(DateTime At, Dictionary<string, ShownOperator> Board);
}
