namespace OperatorMonitor.Core.Tests.Simulation;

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
        var by = TimeSpan.FromSeconds(Seconds);
        world.Clock.SetBack(by);
        world.Model.Operators.ForEach(expected => expected.FollowSetBack(by));
        return world.Server.CatchUpAsync();
    }

    protected override string Describe() => $"the clock is set back by {Say.Length(Seconds)}";
}

internal sealed record Restart(int DownSeconds) : Step
{
    public override Task RunAsync(World world)
    {
        world.Model.Operators.ForEach(expected => expected.Workstation.DropSuspicion());
        return world.RestartAsync(TimeSpan.FromSeconds(DownSeconds));
    }

    protected override string Describe() => $"the server stops, and starts again after {Say.Length(DownSeconds)}";
}

internal sealed record Freeze(int Seconds) : Step
{
    public override Task RunAsync(World world)
    {
        var thawsAt = world.Clock.Now + TimeSpan.FromSeconds(Seconds);
        world.Model.Operators.ForEach(expected => expected.FollowFreeze(thawsAt));
        return world.Server.FreezeAsync(world.Clock.WallAt(thawsAt), () => world.Clock.MoveTo(thawsAt));
    }

    protected override string Describe() => $"the server is frozen for {Say.Length(Seconds)}";
}
