using System.Text.RegularExpressions;
using MQTTnet;

namespace OperatorMonitor.Server.Tests.Sources;

[Trait(Suite.Name, Suite.Full)]
public class CredentialTests : ServerTest
{
    [Fact]
    public async Task An_agent_publishes_only_for_its_own_desks()
    {
        await Api.PutAsync("operators/anna", """{"name":"Anna Berg"}""");
        await Api.PutAsync("desks/d1", """{"name":"Desk 1"}""");
        var created = await Api.PostAsync("agents", """{"name":"room1","desks":"room1-*"}""");
        using var agent = await TestAgent.ConnectAsync(Host.Addresses.Mqtt.Port, password: null, options =>
            options.WithCredentials("room1", created.Text("password"))
        );

        await agent.SendAtDeskAsync("room1-a", "anna", "seat");
        Assert.Contains("the desks room1-*", (await agent.PublishAsync("desks/d1/seat", "anna")).ReasonString);
        Assert.False((await agent.PublishAsync("operators/anna/kr", "0.1")).IsSuccess);
        Assert.Equal("anna", (await Api.GetAsync("desks/room1-a")).Text("operator"));
    }

    [Fact]
    public async Task Rotating_or_revoking_drops_the_connection_and_the_old_password()
    {
        var fresh = (await Api.PostAsync("agents/agent/rotate")).Text("password");
        await Patience.UntilAsync(() => !Agent.Client.IsConnected);
        using var outdated = await TestAgent.TryConnectAsync(Host.Addresses.Mqtt.Port, Password);
        Assert.Equal(MqttClientConnectResultCode.BadUserNameOrPassword, outdated.Connected.ResultCode);

        using var renewed = await TestAgent.ConnectAsync(Host.Addresses.Mqtt.Port, fresh);
        await renewed.SendAsync("a", Reading(0.2, 30));
        Assert.Equal(
            $"agent 1 30 {Iso(0)}",
            Assert.Single(await Api.ListAsync("agents")).Pick("name", "connections", "clockSkewSeconds", "lastSeenAt")
        );

        Assert.Equal(0, (await Child.OpmonAsync("agent", "revoke", "agent", "--data", Folder.Path)).Status);
        await Patience.UntilAsync(() => !renewed.Client.IsConnected);
        Assert.Empty(await Api.ListAsync("agents"));
        Assert.Equal([0.2], await Api.KrsAsync("a"));
    }

    [Theory]
    [InlineData("sh", "sh", "-ec")]
    [InlineData("js", "node", "-e")]
    public async Task The_manuals_snippets_work(string language, string program, string flag)
    {
        Clock.SetUtcNow(DateTimeOffset.UtcNow);
        var snippet = Regex
            .Match(
                await File.ReadAllTextAsync(Project.File("docs", "agent.md")),
                $"```{language}\n(.*?)```",
                RegexOptions.Singleline
            )
            .Groups[1]
            .Value;
        var password = (await Api.PostAsync("agents", """{"name":"desk-1","operators":"anna"}""")).Text("password");

        var finished = await Child.RunAsync(
            program,
            [flag, snippet.Replace("1883", $"{Host.Addresses.Mqtt.Port}")],
            new Dictionary<string, string>
            {
                ["OPMON_AGENT_PASSWORD"] = password,
                ["NODE_PATH"] = Project.File("node_modules"),
            }
        );

        Assert.Equal((0, ""), (finished.Status, finished.Error));
        Assert.Equal([0.42], await Api.KrsAsync("anna"));
    }
}
