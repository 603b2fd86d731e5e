using MQTTnet;
using OperatorMonitor.Core.Features.Access;
using OperatorMonitor.Engine.Validation;
using OperatorMonitor.Server.Configuration;

namespace OperatorMonitor.Server.Tests.Scaling;

/// <summary>A site's own devices and stack lights on the embedded broker.</summary>
public class MappingTests : ServerTest
{
    [Fact]
    public async Task A_template_and_paths_read_a_sites_own_messages_by_the_usual_rules()
    {
        await RestartWithAsync(
            """{"urls":"127.0.0.1:0","mqtt":"127.0.0.1:0","topic":"plant/+/{id}/f","krField":"$.Data.score","tsField":"at"}"""
        );
        var device = await ConnectAsync();
        Assert.True(
            (
                await device.PublishAsync(
                    "plant/north/Åsa/f",
                    $$$"""[{"at":"{{{Iso(-2)}}}","data":{"score":"0,2"}},{"at":"{{{Iso(-1)}}}","data":{"score":0.63}}]"""
                )
            ).IsSuccess
        );
        await device.SendAsync("Åsa", 0.5);
        Assert.Equal([0.2, 0.63, 0.5], await Api.KrsAsync("Åsa"));

        foreach (
            var (payload, cause) in ((string, string)[])
                [
                    ("""{"at":1,"score":0.2}""", "from '$.Data.score'"),
                    ("""{"data":{"score":0.2}}""", "ts from 'at'"),
                    ("""{"at":1,"data":{"score":42}}""", "outside 0 to 1"),
                    ("""{"at":1,"data":{"score":"a Send b"}}""", "is not a number"),
                    ("{", "not JSON"),
                ]
        )
        {
            Assert.Contains(cause, (await device.PublishAsync("plant/north/Åsa/f", payload)).ReasonString);
        }

        Assert.Contains("plant/+/{id}/f", (await device.PublishAsync("plant/Åsa/f", "0.2")).ReasonString);
    }

    [Fact]
    public async Task State_goes_only_to_accounts_that_may_read_it_and_is_taken_back_on_erasing()
    {
        await RestartWithAsync("""{"urls":"127.0.0.1:0","mqtt":"127.0.0.1:0","publishState":true}""");
        var password = await Host.Get<CredentialStore>()
            .CreateAgentAsync("light", OperatorPattern.Parse("line1-*"), readsState: true);
        var (agent, light, late) = (
            await ConnectAsync(),
            await ConnectAsync(options => options.WithCredentials("light", password)),
            await ConnectAsync(options => options.WithCredentials("light", password))
        );
        var (seen, spied) = (await light.ListenAsync("#"), await agent.ListenAsync("#"));
        await agent.SendAsync("line2-a", 0.63);
        await agent.SendAsync("line1-a", 0.63);
        await Patience.UntilAsync(() => seen.Count == 4);
        var retained = await late.ListenAsync("opmon/#");
        await Patience.UntilAsync(() => retained.Count == 3);
        Assert.Equal("critical", JsonNode.Parse(retained["opmon/operators/line1-a/state"])!.Text("status"));
        Assert.Equal(
            MqttClientPublishReasonCode.NotAuthorized,
            (await light.PublishAsync("operators/line1-a/kr", "0.1")).ReasonCode
        );

        await agent.SendAsync("line1-a", "off", "duty");
        await Api.OkAsync("DELETE", "operators/line1-a", null);
        await Patience.UntilAsync(() =>
            seen["opmon/operators/line1-a/state"] + seen["opmon/operators/line1-a/status"] == ""
        );
        Assert.Equal(
            [
                "opmon/operators/line1-a/alarm",
                "opmon/operators/line1-a/state",
                "opmon/operators/line1-a/status",
                "opmon/status",
            ],
            seen.Keys.Union(retained.Keys).Order()
        );
        Assert.Empty(spied);
    }

    [Fact]
    public async Task A_reader_is_told_that_no_session_is_kept_and_gets_no_packet_beyond_its_limit()
    {
        await RestartWithAsync("""{"urls":"127.0.0.1:0","mqtt":"127.0.0.1:0","publishState":true}""");
        var password = await Host.Get<CredentialStore>()
            .CreateAgentAsync("light", OperatorPattern.Parse("*"), readsState: true);
        var small = await ConnectAsync(options =>
            options.WithCredentials("light", password).WithSessionExpiryInterval(3600).WithMaximumPacketSize(200)
        );
        Assert.Equal(1u, small.Connected.SessionExpiryInterval);

        // The status follows the states in each round, so one with the new time shows that the round is over.
        var seen = await small.ListenAsync("#");
        await (await ConnectAsync()).SendAsync("a", 0.63);
        await PassAsync(2);
        await Patience.UntilAsync(() => seen.GetValueOrDefault("opmon/status", "").Contains(Iso(2)));
        Assert.Equal(["opmon/operators/a/status", "opmon/status"], seen.Keys.Order());
        Assert.Equal("critical", seen["opmon/operators/a/status"]);
    }

    [Fact]
    public async Task A_desks_light_follows_whoever_sits_there_and_sees_no_other_desk()
    {
        const string Topic = "opmon/desks/d1/status";
        await RestartWithAsync("""{"urls":"127.0.0.1:0","mqtt":"127.0.0.1:0","publishState":true}""");
        var password = await Host.Get<CredentialStore>()
            .CreateAgentAsync("light", OperatorPattern.None, readsState: true, desks: OperatorPattern.Parse("d1"));
        var light = await ConnectAsync(options => options.WithCredentials("light", password));
        var seen = await light.ListenAsync("#");
        await Api.PutAsync("desks/d1", "{}");
        await Api.PutAsync("desks/d2", "{}");
        await (await ConnectAsync()).SendAsync("a", 0.63);
        await Patience.UntilAsync(() => seen.GetValueOrDefault(Topic) == "off-duty");

        await Api.PutAsync("desks/d1/seat", """{"operator":"a"}""");
        await Patience.UntilAsync(() => seen[Topic] == "critical");
        await Api.PutAsync("desks/d1/seat", """{"operator":null}""");
        await Api.OkAsync("DELETE", "desks/d1", null);
        await Patience.UntilAsync(() => seen[Topic] == "");

        Assert.Equal([Topic, "opmon/status"], seen.Keys.Order());
        Assert.False((await light.PublishAsync("desks/d1/kr", "0.1")).IsSuccess);
    }

    [Theory]
    [InlineData("")]
    [InlineData(" \n")]
    [InlineData("\0\0\0\0")]
    public async Task A_settings_file_that_a_failed_write_left_is_refused(string text)
    {
        await File.WriteAllTextAsync(Folder.SettingsFile, text);

        var error = await Assert.ThrowsAsync<InvalidInputException>(() =>
            ServerSettings.LoadAsync(Folder, new Dictionary<string, string?>(), _ => null)
        );

        Assert.Contains("opmon.json", error.Message);
    }

    [Fact]
    public async Task Bad_settings_are_all_named_and_no_password_is_quoted()
    {
        Dictionary<string, string?> flags = new()
        {
            ["broker"] = "http://u:hunter2@x",
            ["topic"] = "plant/#",
            ["kr-field"] = "a..b",
            ["publish-state"] = "maybe",
        };
        var error = await Assert.ThrowsAsync<InvalidInputException>(() =>
            ServerSettings.LoadAsync(Folder, flags, _ => null)
        );
        Assert.Equal(
            ["broker", "krField", "publishState", "topic"],
            error.Problems.Select(problem => problem.Path).Order()
        );
        Assert.DoesNotContain("hunter2", error.Message);
    }
}
