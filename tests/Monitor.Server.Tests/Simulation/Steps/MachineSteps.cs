namespace OperatorMonitor.Server.Tests.Simulation;

internal sealed record FailChannel(string Channel, int Seconds) : Step
{
    public override Task RunAsync(World world)
    {
        world.Transport.Inboxes[Channel].FailsUntil = world.Clock.Now + TimeSpan.FromSeconds(Seconds);
        return Task.CompletedTask;
    }

    protected override string Describe() => $"'{Channel}' fails for {Say.Length(Seconds)}";
}

internal sealed record SetClockForward(int Seconds) : Step
{
    public override Task RunAsync(World world) => world.JumpToAsync(world.Clock.Now + TimeSpan.FromSeconds(Seconds));

    protected override string Describe() => $"the clock is set forward by {Say.Length(Seconds)}";
}

internal sealed record SetClockBack(int Seconds) : Step
{
    public override Task RunAsync(World world)
    {
        world.Clock.SetBack(TimeSpan.FromSeconds(Seconds));
        return world.Server.CatchUpAsync();
    }

    protected override string Describe() => $"the clock is set back by {Say.Length(Seconds)}";
}

internal sealed record Restart(int DownSeconds) : Step
{
    public override async Task RunAsync(World world)
    {
        await world.RestartAsync(TimeSpan.FromSeconds(DownSeconds));

        // A reading that is given up now still held while the server was down.
        world.Model.AdvanceTo(world.Clock.Now);
        foreach (var shown in world.Server.ReadBoard().Values)
        {
            AllowForgetting(world.Model[shown.Id], shown, world.Clock);
        }
    }

    /// <summary>The store cannot order readings from before a clock was set back, so they may be given up early.</summary>
    private static void AllowForgetting(ExpectedOperator expected, ShownOperator shown, DayClock clock)
    {
        foreach (var reading in expected.Current.Where(reading => clock.IsInDoubt(reading.AsOf)))
        {
            var kept = shown.Sources.Find(source => source.Source == reading.Source);
            if (kept is not null)
            {
                expected.CutShort(reading, clock.SteadyAt(kept.ExpiresAt));
            }
            else if (reading.ExpiresAt > clock.Now)
            {
                expected.CutShort(reading, TimeSpan.Zero);
            }
        }
    }

    protected override string Describe() => $"the server stops, and starts again after {Say.Length(DownSeconds)}";
}
