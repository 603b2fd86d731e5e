using System.Text.Json;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Catalog;
using OperatorMonitor.Core.Features.Notifications;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Tests.Simulation;

internal sealed record MoveToCrew(string Who, string Crew) : Step
{
    public override Task RunAsync(World world)
    {
        world.Model[Who].Crew = Crew;
        return world
            .Server.Get<CatalogService>()
            .AssignAsync(SimulatedServer.Admin, [Who], new OperatorChange(Crew: Crew));
    }

    protected override string Describe() => $"{Who} moves to the crew {Crew}";
}

internal sealed record ChangePolicy(string Id, PolicyValues Values) : Step
{
    private string Json => JsonSerializer.Serialize(Values, ApiJson.Options);

    public override Task RunAsync(World world)
    {
        world.Model.Policies[Id] = Values;
        return SaveAsync(world.Server);
    }

    public Task SaveAsync(SimulatedServer server) =>
        server.Get<CatalogService>().SavePolicyAsync(SimulatedServer.Admin, Id, Policy.FromJson(Json));

    protected override string Describe() => $"the policy {Id} becomes {Json}";
}

internal sealed record ChangeChannel(string Channel) : Step
{
    /// <summary>Null lets every crew through.</summary>
    public string? Crew { get; init; }

    public bool OnlyCritical { get; init; }

    public int EscalateAfter { get; init; }

    public int RepeatEvery { get; init; }

    public override Task RunAsync(World world)
    {
        world.Transport.Inboxes[Channel].GetsRepeats = RepeatEvery > 0;
        return SaveAsync(world.Server);
    }

    public Task SaveAsync(SimulatedServer server)
    {
        var settings = new ChannelSettings
        {
            Type = ChannelType.Webhook,
            Url = "http://receiver.invalid/",
            Crews = Crew is null ? [] : [Crew],
            Severities = OnlyCritical ? [Severity.Critical] : [],
            EscalateAfterSeconds = EscalateAfter,
            RepeatEverySeconds = RepeatEvery,
        };
        return server.Get<ChannelService>().SaveAsync(SimulatedServer.Admin, Channel, settings);
    }

    protected override string Describe()
    {
        var alarms = OnlyCritical ? "critical alarms" : "all alarms";
        var crew = Crew is null ? "" : $" of the crew {Crew}";
        var escalation = EscalateAfter > 0 ? $", after {Say.Length(EscalateAfter)}" : "";
        var repeats = RepeatEvery > 0 ? $", again every {Say.Length(RepeatEvery)}" : "";
        return $"'{Channel}' is set to hear of {alarms}{crew}{escalation}{repeats}";
    }
}
