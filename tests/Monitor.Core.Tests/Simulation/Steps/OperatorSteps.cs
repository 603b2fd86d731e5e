using OperatorMonitor.Core.Features.Access;
using OperatorMonitor.Core.Features.CheckIns;

namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>An agent's reading without a time of its own.</summary>
/// <param name="ValidFor">Null leaves it to the policy.</param>
/// <param name="Waited">Seconds in a broker's queue.</param>
internal sealed record SendReading(string Who, double Kr, int? ValidFor = null, int Waited = 0) : Step
{
    public static JsonObject Payload(double kr, int? validFor)
    {
        var payload = new JsonObject { ["kr"] = kr };
        if (validFor is not null)
        {
            payload["validFor"] = validFor;
        }

        return payload;
    }

    public static string DescribeValidity(int? validFor) =>
        validFor is { } seconds ? $", valid for {Say.Length(seconds)}" : "";

    public static string DescribeWait(int waited) => waited > 0 ? $", after {Say.Length(waited)} in a broker" : "";

    public override Task RunAsync(World world)
    {
        var waited = TimeSpan.FromSeconds(Waited);
        world.Model[Who].TakeUnstamped(Kr, waited, ValidFor);
        return world.Server.PublishAsync($"operators/{Who}/kr", Payload(Kr, ValidFor).ToJsonString(), waited);
    }

    protected override string Describe() =>
        $"{Who}'s agent sends {Say.Kr(Kr)}{DescribeValidity(ValidFor)}{DescribeWait(Waited)}";
}

/// <summary>One message of stamped readings, oldest first: a single reading, or a backlog.</summary>
/// <param name="Age">Of the last one, in seconds. Negative if it is stamped ahead of the clock.</param>
/// <param name="Every">Seconds between them.</param>
internal sealed record SendStamped(string Who, double[] Krs, int Age, int? ValidFor = null, int Every = 0) : Step
{
    public override Task RunAsync(World world)
    {
        JsonArray readings = [];
        foreach (var (index, kr) in Krs.Index())
        {
            var followers = Krs.Length - 1 - index;
            var age = TimeSpan.FromSeconds(Age + (followers * Every));
            world.Model[Who].TakeStamped(kr, age, ValidFor);

            var reading = SendReading.Payload(kr, ValidFor);
            reading["ts"] = world.Clock.Wall - age;
            readings.Add(reading);
        }

        world.Model[Who].FollowAge(TimeSpan.FromSeconds(Age), ValidFor);
        return world.Server.PublishAsync($"operators/{Who}/kr", readings.ToJsonString());
    }

    protected override string Describe()
    {
        var isOneValue = Krs.Length > 1 && Krs.Distinct().Count() == 1;
        var values = isOneValue
            ? Invariant($"{Krs.Length} times {Say.Kr(Krs[0])}")
            : string.Join(" ", Krs.Select(kr => Say.Kr(kr)));
        var spacing = Krs.Length > 1 ? $", {Say.Length(Every)} apart, the last" : "";
        var stamp = Age < 0 ? $"{Say.Length(-Age)} ahead" : $"{Say.Length(Age)} ago";
        return $"{Who}'s agent sends {values}{spacing} stamped {stamp}{SendReading.DescribeValidity(ValidFor)}";
    }
}

/// <param name="Waited">Seconds in a broker's queue.</param>
internal sealed record SendDuty(string Who, string Word, int Waited = 0) : Step
{
    public override Task RunAsync(World world)
    {
        var waited = TimeSpan.FromSeconds(Waited);
        world.Model[Who].TakeAgentsWord(Word, waited);
        return world.Server.PublishAsync($"operators/{Who}/duty", Word, waited);
    }

    public override bool IsAgentsWord => true;

    protected override string Describe() => $"{Who}'s agent says '{Word}'{SendReading.DescribeWait(Waited)}";
}

internal sealed record CheckIn(string Who, int Rating) : Step
{
    public override async Task RunAsync(World world)
    {
        world.Model[Who].TakeCheckIn(Palette.KrOfRating[Rating]);

        var site = await MorningSite.GetAsync();
        var body = new CheckInBody(Id: Invariant($"{world.Clock.Now.Ticks}"), Rating);
        var user = await world.Server.Get<PageAccess>().RequireAsync(site.CheckInSecrets[Who]);
        await world.Server.Get<OperatorCheckInService>().SubmitAsync(user.RequirePerson(), body);
    }

    protected override string Describe() => Invariant($"{Who} checks in with a rating of {Rating}");
}
