namespace OperatorMonitor.Core.Tests.Notifications;

public class NoDataGroupTests : OutboxTest
{
    [Fact]
    public async Task A_group_fires_until_its_last_member_returns()
    {
        await ChannelAsync("hook");
        await FallSilentAsync("a", "b", "c");
        await ExpectIncidentsAsync("shared firing: firing a, firing b, firing c");

        await Agent.SendAsync("a", 0.2);
        await PassAsync(15);
        await ExpectIncidentsAsync("shared firing: resolved a, firing b, firing c");

        await RestartAsync();
        await Agent.SendAsync("b", 0.2);
        await Agent.SendAsync("c", 0.2, validFor: 5);
        await SettleAsync();
        Assert.StartsWith("shared resolved:", Describe(Receiver.TakeAll("hook")[^1]));

        // Its all-clear has ended its membership.
        await PassAsync(5);
        await ExpectIncidentsAsync("c firing: firing c");
    }

    [Fact]
    public async Task Erasing_someone_first_sends_the_end_of_their_alarm()
    {
        await ChannelAsync("hook");
        await FallSilentAsync("a");
        await ExpectIncidentsAsync("a firing: firing a");
        Break("hook");
        await Api.PutAsync("operators/a/duty", """{"duty":"off"}""");
        await PassAsync(15);
        await SettleAsync();
        Receiver.Answers.Clear();
        Receiver.TakeAll("hook");

        await Api.OkAsync("DELETE", "operators/a", null);

        await ExpectIncidentsAsync("a resolved: resolved a");
    }

    [Fact]
    public async Task A_member_whose_all_clear_still_waits_keeps_the_group_firing()
    {
        await ChannelAsync("hook");
        await FallSilentAsync("a");
        await Agent.SendAsync("a", 0.2, validFor: 10);
        await FallSilentAsync("b");
        await ExpectIncidentsAsync("a firing: firing a", "a resolved: resolved a", "shared firing: firing a, firing b");

        await Agent.SendAsync("a", 0.2);
        await Agent.SendAsync("b", 0.2);
        await PassAsync(120);
        await ExpectIncidentsAsync("shared firing: resolved b, firing a", "shared resolved: resolved a");
    }

    [Fact]
    public async Task Alarms_that_were_announced_alone_end_alone_but_a_chat_still_gathers_them()
    {
        await ChannelAsync("hook");
        await ChannelAsync("chat", type: "slack");
        string[] ids = ["a", "b", "c"];
        foreach (var id in ids)
        {
            await FallSilentAsync(id);
        }

        await ExpectIncidentsAsync("a firing: firing a", "b firing: firing b", "c firing: firing c");
        foreach (var id in ids)
        {
            await Agent.SendAsync(id, 0.2);
        }

        await PassAsync(15);
        await ExpectIncidentsAsync("a resolved: resolved a", "b resolved: resolved b", "c resolved: resolved c");
        Assert.Equal("No-data alarms ended: 3 operators", Receiver.TakeAll("chat")[^1].Json.Text("text"));
    }

    [Fact]
    public async Task A_retry_keeps_the_key_of_its_first_attempt()
    {
        await ChannelAsync("hook");
        Break("hook");
        await FallSilentAsync("a");
        await SettleAsync();
        await FallSilentAsync("b");
        await FallSilentAsync("c");
        await MendAsync("hook");
        await ExpectIncidentsAsync("a firing: firing a", "shared firing: firing b, firing c");
    }

    [Fact]
    public async Task A_member_is_not_named_again_once_pseudonyms_are_on()
    {
        await ChannelAsync("hook");
        await FallSilentAsync("anna", "boris");
        await ExpectIncidentsAsync("shared firing: firing anna, firing boris");
        await Api.PutAsync("privacy", """{"notificationPseudonyms":true}""");
        await Agent.SendAsync("anna", 0.2);

        var messages = await TakeAsync("hook", "resolved #1 no-data warning + firing #2 no-data warning");
        Assert.DoesNotContain("boris", messages[0].Body);
    }

    [Fact]
    public async Task An_alarm_that_was_announced_before_keys_were_stored_gets_its_all_clear()
    {
        await ChannelAsync("hook");
        await FallSilentAsync("a");
        await ExpectIncidentsAsync("a firing: firing a");
        Sql("""UPDATE "Deliveries" SET "IsGrouped" = NULL""").Dispose();
        await Agent.SendAsync("a", 0.2);
        await ExpectIncidentsAsync("a resolved: resolved a");
    }

    /// <summary>Whose key it goes under, its status, and its alerts.</summary>
    private static string Describe(Received message)
    {
        var body = message.Json;
        var isShared = body.Text("groupKey") == """{}:{alertname="OperatorMonitorNoData"}""";
        var key = isShared ? "shared" : body["groupLabels"]!.Text("operator");
        var alerts = body["alerts"]!
            .AsArray()
            .Select(alert => $"{alert!.Text("status")} {alert!["labels"]!.Text("operator")}");
        return $"{key} {body.Text("status")}: {string.Join(", ", alerts)}";
    }

    private async Task ExpectIncidentsAsync(params string[] messages)
    {
        await SettleAsync();
        Assert.Equal(messages, Receiver.TakeAll("hook").Select(Describe));
    }
}
