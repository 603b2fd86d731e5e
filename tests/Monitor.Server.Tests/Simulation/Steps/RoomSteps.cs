using OperatorMonitor.Core.Features.Desks;
using OperatorMonitor.Core.Features.Rosters;

namespace OperatorMonitor.Server.Tests.Simulation;

/// <param name="Who">Null for nobody.</param>
internal sealed record TakeSeat(string Desk, string? Who, bool ByBadge) : Step
{
    public override Task RunAsync(World world)
    {
        world.Model.Seat(Desk, Who);
        return ByBadge
            ? world.Server.PublishAsync($"desks/{Desk}/seat", Who ?? "")
            : world.Server.Get<DeskService>().SeatAsync(BareServer.Admin, Desk, Who);
    }

    protected override string Describe() =>
        $"{(ByBadge ? "a badge" : "a supervisor")} seats {Who ?? "nobody"} at the {Desk} desk";
}

/// <param name="Age">In seconds. Null for a reading without a time of its own.</param>
internal sealed record SendAtDesk(string Desk, double Kr, int? Age, int? ValidFor) : Step
{
    public override Task RunAsync(World world)
    {
        var model = world.Model;
        var occupant = model.OccupantOf(Desk);
        var payload = SendReading.Payload(Kr, ValidFor);
        var age = TimeSpan.FromSeconds(Age ?? 0);

        // A time that the clock has repeated does not say who sat there.
        if (Age is null || world.Clock.IsInDoubt(world.Clock.Now - age))
        {
            model[occupant ?? Cast.StandInOf(Desk)].TakeUnstamped(Kr, waited: TimeSpan.Zero, ValidFor);
            return world.Server.PublishAsync($"desks/{Desk}/kr", payload.ToJsonString());
        }

        var occupantThen = model.OccupantOf(Desk, world.Clock.Now - age);
        var owner = model[occupantThen ?? Cast.StandInOf(Desk)];
        var hasLeft = occupantThen != occupant && owner.Duty == ExpectedOperator.Off;
        if (!hasLeft)
        {
            owner.TakeStamped(Kr, age, ValidFor);
        }

        payload["ts"] = world.Clock.Wall - age;
        return world.Server.PublishAsync($"desks/{Desk}/kr", payload.ToJsonString());
    }

    protected override string Describe()
    {
        var stamp = Age is { } seconds ? $" stamped {Say.Length(seconds)} ago" : "";
        return $"the {Desk} desk sends {Say.Kr(Kr)}{stamp}{SendReading.DescribeValidity(ValidFor)}";
    }
}

/// <summary>Nothing happens if it would touch another duty of theirs.</summary>
/// <param name="StartsIn">In seconds. Negative for a duty that is entered late.</param>
internal sealed record AddDuty(string Who, int StartsIn, int Seconds, string? Desk) : Step
{
    public override async Task RunAsync(World world)
    {
        var thisSecond = world.Clock.Wall.AddMilliseconds(-world.Clock.Wall.Millisecond);
        var start = thisSecond.AddSeconds(StartsIn);
        var end = start.AddSeconds(Seconds);
        if (world.Model.Roster.Exists(duty => duty.Who == Who && duty.Start <= end && duty.End >= start))
        {
            return;
        }

        var added = await world
            .Server.Get<RosterService>()
            .SaveAsync(BareServer.Admin, id: null, new DutyRequest(Who, start, end, Desk));
        world.Model.AddDuty(new ExpectedDuty(added.Id, Who, start, end, Desk));
    }

    protected override string Describe()
    {
        var when = StartsIn < 0 ? $"since {Say.Length(-StartsIn)} ago" : $"in {Say.Length(StartsIn)}";
        return $"{Who} is rostered {when} for {Say.Length(Seconds)}, at {Desk ?? "no"} desk";
    }
}

/// <summary>For their duty under way, or else their next. Without one, nothing happens.</summary>
internal sealed record MarkAbsent(string Who) : Step
{
    public override Task RunAsync(World world)
    {
        var coming = world.Model.Roster.Where(duty => duty.Who == Who && duty.End > world.Clock.Wall);
        if (coming.MinBy(duty => duty.Start) is not { } duty)
        {
            return Task.CompletedTask;
        }

        world.Model.MarkAbsent(duty);
        var absence = new DutyRequest(Who, duty.Start, duty.End, duty.Desk, IsAbsent: true);
        return world.Server.Get<RosterService>().SaveAsync(BareServer.Admin, duty.Id, absence);
    }

    protected override string Describe() => $"a supervisor marks {Who} absent";
}
