using OperatorMonitor.Core.Features.Catalog;
using OperatorMonitor.Core.Features.Desks;
using OperatorMonitor.Core.Features.Interventions;
using OperatorMonitor.Core.Features.People;
using OperatorMonitor.Core.Features.Rosters;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Tests.Simulation;

/// <param name="Who">Null for nobody.</param>
internal sealed record TakeSeat(string Desk, string? Who, bool ByBadge) : Step
{
    public override Task RunAsync(World world)
    {
        world.Model.Seat(Desk, Who);
        return ByBadge
            ? world.Server.PublishAsync($"desks/{Desk}/seat", Who ?? "")
            : world.Server.Get<DeskService>().SeatAsync(SimulatedServer.Admin, Desk, Who);
    }

    public override bool IsAgentsWord => ByBadge;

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
            model[occupant ?? Cast.StandInOf(Desk)]
                .TakeUnstamped(Kr, waited: TimeSpan.Zero, ValidFor, isFromDesk: true);
            return world.Server.PublishAsync($"desks/{Desk}/kr", payload.ToJsonString());
        }

        var occupantThen = model.OccupantOf(Desk, world.Clock.Now - age);
        var owner = model[occupantThen ?? Cast.StandInOf(Desk)];
        var hasLeft = occupantThen != occupant && owner.Duty == ExpectedOperator.Off;
        if (!hasLeft)
        {
            owner.TakeStamped(Kr, age, ValidFor, isFromDesk: true);
        }

        model[occupant ?? Cast.StandInOf(Desk)].FollowAge(age, ValidFor);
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
        if (Plan(world, Who, StartsIn, Seconds, Desk) is not { } duty)
        {
            return;
        }

        var request = new DutyRequest(Who, duty.Start, duty.End, Desk);
        var added = await world.Server.Get<RosterService>().SaveAsync(SimulatedServer.Admin, id: null, request);
        world.Model.AddDuty(duty with { Id = added.Id });
    }

    /// <summary>Null if it would touch another duty of theirs.</summary>
    public static ExpectedDuty? Plan(World world, string who, int startsIn, int seconds, string? desk)
    {
        var thisSecond = world.Clock.Wall.AddMilliseconds(-world.Clock.Wall.Millisecond);
        var start = thisSecond.AddSeconds(startsIn);
        var end = start.AddSeconds(seconds);
        var touches = world.Model.Roster.Exists(duty => duty.Who == who && duty.Start <= end && duty.End >= start);
        return touches ? null : new ExpectedDuty(Id: 0, who, start, end, desk);
    }

    protected override string Describe()
    {
        var when = StartsIn < 0 ? $"since {Say.Length(-StartsIn)} ago" : $"in {Say.Length(StartsIn)}";
        return $"{Who} is rostered {when} for {Say.Length(Seconds)}, at {Desk ?? "no"} desk";
    }
}

/// <summary>A desk's agent says "break" or "off" for whoever sits there. At an empty desk, nothing happens.</summary>
internal sealed record SendDeskDuty(string Desk, string Word) : Step
{
    public override async Task RunAsync(World world)
    {
        if (world.Model.OccupantOf(Desk) is not { } who)
        {
            return;
        }

        await world.Server.PublishAsync($"desks/{Desk}/duty", Word);

        // The word may be ignored for someone in alarm, if that began at another desk.
        var isIgnored = world.Server.Get<LiveBoard>().Require(who).RuleState.CarriedBreach is { HasChangedDesk: true };
        if (!isIgnored)
        {
            world.Model[who].TakeAgentsWord(Word, waited: TimeSpan.Zero);
        }
    }

    public override bool IsAgentsWord => true;

    protected override string Describe() => $"the {Desk} desk says '{Word}'";
}

/// <summary>Their duty is rostered under a second id, which is then merged into theirs.</summary>
/// <param name="StartedAgo">In seconds.</param>
internal sealed record MergeRosteredId(string Who, int StartedAgo, int Seconds) : Step
{
    public override async Task RunAsync(World world)
    {
        var duty = AddDuty.Plan(world, Who, -StartedAgo, Seconds, desk: null);
        if (duty is null || world.Model[Who].IsSignedOff || world.Clock.HasBeenSetBack)
        {
            return;
        }

        var other = Invariant($"{Who}-{world.Clock.Now.Ticks}");
        var people = world.Server.Get<PeopleService>();
        await people.SaveAsync(SimulatedServer.Admin, other, new OperatorChange());
        var request = new DutyRequest(other, duty.Start, duty.End, Desk: null);
        var added = await world.Server.Get<RosterService>().SaveAsync(SimulatedServer.Admin, id: null, request);
        await world.Server.Get<InterventionService>().SetDutyAsync(SimulatedServer.Admin, other, Duty.Off);
        await people.MergeAsync(SimulatedServer.Admin, other, Who);
        world.Model.AddDuty(duty with { Id = added.Id });
    }

    protected override string Describe() =>
        $"an id that has been rostered for {Say.Length(StartedAgo)} is merged into {Who}";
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
        return world.Server.Get<RosterService>().SaveAsync(SimulatedServer.Admin, duty.Id, absence);
    }

    protected override string Describe() => $"a supervisor marks {Who} absent";
}
