namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>Makes a day's steps from its seed alone: episodes, with quiet hours between them.</summary>
internal sealed class DayPlan
{
    private const int FewestSteps = 50;

    private readonly List<Step> steps = [];
    private readonly Random random;
    private TimeSpan now;
    private TimeSpan setBackBy;

    private DayPlan(int seed) => random = new Random(seed);

    public static List<Step> Of(int seed)
    {
        var plan = new DayPlan(seed);
        var episodes = new Episodes(plan);
        while (plan.steps.Count < FewestSteps)
        {
            plan.WaitForNextEpisode();
            episodes.AddOne();
        }

        return plan.steps;
    }

    public T OneOf<T>(params IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];

    public bool Chance(double share) => random.NextDouble() < share;

    public int Between(int least, int most) => random.Next(least, most + 1);

    public void Wait(int seconds) => now += TimeSpan.FromSeconds(seconds);

    public void Add(Step step)
    {
        steps.Add(step with { At = now });
        switch (step)
        {
            case SetClockBack back:
                setBackBy += TimeSpan.FromSeconds(back.Seconds);
                break;
            case SetClockForward forward:
                Wait(forward.Seconds);
                break;
            case Restart restart:
                Wait(restart.DownSeconds);
                break;
            case Freeze freeze:
                Wait(freeze.Seconds);
                break;
        }
    }

    private void WaitForNextEpisode()
    {
        var wall = DayClock.Start + now - setBackBy;
        var untilShiftEnds = (int)(ShiftEnds.After(wall) - wall).TotalSeconds;
        var isAtChangeOfShift = Chance(0.25) && now < DayClock.Length / 2;
        if (isAtChangeOfShift)
        {
            Wait(Math.Max(0, untilShiftEnds + Between(-30 * 60, 15 * 60)));
        }
        else
        {
            Wait(OneOf(5, 45, 200, 1000, 3000, 8000));
        }
    }
}
