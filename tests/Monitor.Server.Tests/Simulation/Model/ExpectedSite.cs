namespace OperatorMonitor.Server.Tests.Simulation;

/// <summary>The plain model that the product is checked against.</summary>
internal sealed class ExpectedSite
{
    private readonly DayClock clock;
    private readonly List<ExpectedDuty> notBegun = [];

    /// <summary>Every change of seat, oldest first. Null stands for nobody.</summary>
    private readonly List<(string Desk, TimeSpan At, string? Who)> seatings = [];

    public ExpectedSite(DayClock clock)
    {
        this.clock = clock;
        Operators = [.. Cast.Watched.Select(id => new ExpectedOperator(id, clock, Policies, FreeDeskOf))];
        Empty(Cast.StaffedDesk, TimeSpan.Zero);
    }

    /// <summary>By crew.</summary>
    public Dictionary<string, PolicyValues> Policies { get; } =
        Cast.Crews.ToDictionary(crew => crew, _ => new PolicyValues());

    public List<ExpectedOperator> Operators { get; }

    /// <summary>Without those that have been marked absent.</summary>
    public List<ExpectedDuty> Roster { get; } = [];

    public TimeSpan Now { get; private set; }

    public TimeSpan? NextDutyStart => notBegun.Min(duty => (TimeSpan?)clock.SteadyAt(duty.Start));

    public TimeSpan? NextChange => Operators.Select(expected => expected.NextChange).Append(NextDutyStart).Min();

    public ExpectedOperator this[string id] => Operators.Single(expected => expected.Id == id);

    public void AdvanceTo(TimeSpan time)
    {
        while (NextDutyStart is { } start && start <= time)
        {
            LetPass(start > Now ? start : Now);
            var beginning = notBegun.FindAll(duty => clock.SteadyAt(duty.Start) == start);
            notBegun.RemoveAll(beginning.Contains);
            beginning.ForEach(duty => this[duty.Who].BeginDuty(duty));
            foreach (var duty in beginning.Where(duty => duty.Desk is not null))
            {
                Seat(duty.Desk!, duty.Who);
            }
        }

        LetPass(time);
    }

    public void AddDuty(ExpectedDuty duty)
    {
        Roster.Add(duty);
        notBegun.Add(duty);
    }

    public void MarkAbsent(ExpectedDuty duty)
    {
        Roster.Remove(duty);
        notBegun.Remove(duty);
        this[duty.Who].WithdrawDuty(duty);
    }

    /// <summary>Null for nobody.</summary>
    public string? OccupantOf(string desk, TimeSpan? at = null) =>
        seatings.FindLast(seating => seating.Desk == desk && seating.At <= (at ?? Now)).Who;

    public string? DeskOf(string who) => Cast.Desks.FirstOrDefault(desk => OccupantOf(desk) == who);

    /// <param name="who">Null for nobody.</param>
    public void Seat(string desk, string? who)
    {
        var former = OccupantOf(desk);
        if (former == who)
        {
            return;
        }

        if (who is null)
        {
            Empty(desk, Now);
        }
        else
        {
            FreeDeskOf(who, Now);
            seatings.Add((desk, Now, who));
            this[Cast.StandInOf(desk)].StandDown();
            this[who].SignOn();
        }

        if (former is not null)
        {
            this[former].LeaveDesk();
        }
    }

    private void FreeDeskOf(string who, TimeSpan at)
    {
        if (DeskOf(who) is { } desk)
        {
            Empty(desk, at);
        }
    }

    private void Empty(string desk, TimeSpan at)
    {
        seatings.Add((desk, at, null));
        if (desk == Cast.StaffedDesk)
        {
            var standIn = Cast.StandInOf(desk);
            this[standIn].BeginDuty(new ExpectedDuty(Id: 0, standIn, clock.WallAt(at), ExpectedDuty.Never, Desk: null));
        }
    }

    private void LetPass(TimeSpan time)
    {
        Now = time;
        Operators.ForEach(expected => expected.AdvanceTo(time));
    }
}
