namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>Puts a day's steps through the product and the model, and checks after each and whenever time has passed.</summary>
internal sealed class DayRun
{
    public const int EveryMoment = int.MaxValue;

    /// <summary>Each step has a millisecond of the second to itself, so that no two readings share a time.</summary>
    private static readonly TimeSpan StepSpacing = TimeSpan.FromMilliseconds(5);

    /// <summary>After these, the rest of a wait is one jump, so that hours of repeats take no time.</summary>
    private const int MostSendingsInOneWait = 3;

    /// <summary>On average. It goes by a step's own time, so that the same steps are chosen while a day shrinks.</summary>
    private const int StepsPerSummary = 5;

    private readonly ReplayCheck replay = new();
    private readonly Dictionary<Promise, Finding> findings = [];

    /// <summary>Those whose duty has gone wrong. All else about them would only follow from that.</summary>
    private readonly HashSet<string> astray = [];

    private DayRun() { }

    public Timeline Timeline { get; } = new();

    public int Checks { get; private set; }

    /// <summary>The first violation of each promise. The day goes on, so that one fault does not hide another.</summary>
    public IReadOnlyDictionary<Promise, Finding> Findings => findings;

    /// <param name="replays">How many moments are replayed at the end of the day.</param>
    /// <param name="seed">Chooses those moments.</param>
    public static async Task<DayRun> OfAsync(
        IReadOnlyList<Step> steps,
        int replays,
        int seed = 0,
        bool onPostgres = false
    )
    {
        var run = new DayRun();
        await using var world = await World.StartAsync(run.Timeline, onPostgres);
        try
        {
            await run.TakeStepsAsync(world, steps);
            foreach (var moment in run.replay.Sample(replays, seed))
            {
                run.Count(world, await ReplayCheck.OfAsync(world, moment));
            }

            run.Count(world, await SummaryCheck.OfAsync(world));
        }
        catch (Exception error)
        {
            run.Count(world, new Violation(Promise.NothingThrows, error.ToString()));
        }

        return run;
    }

    private async Task TakeStepsAsync(World world, IReadOnlyList<Step> steps)
    {
        foreach (var (index, step) in steps.Index())
        {
            // Downtime may have run past the step's own time.
            var thisSecond = TimeSpan.FromSeconds((long)world.Clock.Now.TotalSeconds);
            var second = step.At > thisSecond ? step.At : thisSecond;
            await WaitUntilAsync(world, second + (StepSpacing * (index + 1)));

            Timeline.Add(world.Clock.Wall, step);
            var before = world.Board;
            await step.RunAsync(world);
            await CheckAsync(world);
            if (step.IsAgentsWord)
            {
                Count(world, SupervisorCheck.OfAgentsWord(before, world.Board));
            }

            if (step.At.Seconds % StepsPerSummary == 0)
            {
                await SummaryCheck.KeepUpAsync(world);
            }
        }

        await WaitUntilAsync(world, DayClock.Length);
    }

    /// <summary>Stops on the way wherever the model changes or a notice falls due.</summary>
    private async Task WaitUntilAsync(World world, TimeSpan end)
    {
        var sendings = 0;
        while (world.Clock.Now < end)
        {
            var sending = sendings < MostSendingsInOneWait ? world.NextSending : null;
            TimeSpan?[] stops = [end, world.Model.NextChange, sending];
            var stop = stops.Min()!.Value;
            if (stop == sending)
            {
                sendings++;
            }

            await world.JumpToAsync(stop);
            await CheckAsync(world);
        }
    }

    private async Task CheckAsync(World world)
    {
        FollowDepartures(world);
        await world.SettleAsync();
        foreach (var expected in world.Model.Operators.Where(expected => !astray.Contains(expected.Id)))
        {
            CheckOperator(world, expected, world.Board[expected.Id]);
        }

        foreach (var violation in world.Supervisor.Of(world))
        {
            Count(world, violation);
        }

        foreach (var channel in Cast.Channels)
        {
            CheckChannel(world, channel);
        }

        foreach (var who in Cast.Operators.Where(_ => astray.Count == 0))
        {
            Count(world, SeatCheck.Of(world, who));
        }

        replay.Remember(world);
    }

    /// <summary>
    /// Someone may have gone home and been called in again, or their desk been taken, or their break have run out
    /// after they went, all since the last check. The board does not show that, so the model is told from the journal.
    /// It also needs the moment at which the staffed desk was left, since that is watched from then on.
    /// </summary>
    private void FollowDepartures(World world)
    {
        var model = world.Model;
        var dutyHasBegun = model.NextDutyStart <= world.Clock.Now;
        var breakEndedUnseen = model.Operators.Exists(expected => expected.BreakUntil < world.Clock.Now);
        var occupant = model.OccupantOf(Cast.StaffedDesk);
        var hasLeftDesk = occupant is not null && world.Server.ReadBoard()[occupant].Duty == ExpectedOperator.Off;
        var momentsMatter = dutyHasBegun || breakEndedUnseen || hasLeftDesk;
        if (!momentsMatter || model.Now == world.Clock.Now)
        {
            return;
        }

        foreach (var (who, at) in world.Server.ReadDepartures(after: world.Clock.WallAt(model.Now)))
        {
            model.AdvanceTo(world.Clock.SteadyAt(at));
            if (model[who].Duty != ExpectedOperator.Off)
            {
                Count(world, DutyCheck.OfLeaving(model[who], at, world.Clock));
            }
        }
    }

    private void CheckOperator(World world, ExpectedOperator expected, ShownOperator shown)
    {
        Count(world, DutyCheck.Of(expected, shown, world.Clock));
        if (shown.Duty != expected.Duty)
        {
            astray.Add(expected.Id);
            return;
        }

        Count(world, BreachCheck.Of(expected, shown, world.Clock));
        if (shown.Duty == ExpectedOperator.On)
        {
            Count(world, WatchCheck.Of(expected, shown, world.Clock));
        }
    }

    private void CheckChannel(World world, string channel)
    {
        Count(world, ChannelCheck.OfGroups(world, channel));
        foreach (var who in Cast.Watched)
        {
            foreach (var kind in ShownAlarm.Kinds)
            {
                Count(world, ChannelCheck.OfLastWord(world, channel, new Subject(who, kind)));
            }
        }
    }

    /// <param name="violation">Null if the check passed.</param>
    private void Count(World world, Violation? violation)
    {
        Checks++;
        if (violation is not null)
        {
            findings.TryAdd(violation.Promise, new Finding(violation, world.Clock.Wall, Timeline.Count));
        }
    }
}
