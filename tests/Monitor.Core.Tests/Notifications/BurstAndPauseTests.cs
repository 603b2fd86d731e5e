using OperatorMonitor.Core.Monitoring;

namespace OperatorMonitor.Core.Tests.Notifications;

public class BurstAndPauseTests : OutboxTest
{
    private static readonly string[] Fifty = [.. Enumerable.Range(1, 50).Select(number => $"op{number}")];

    [Fact]
    public async Task Of_fifty_alarms_at_once_two_go_at_once_and_the_rest_together_and_so_do_their_ends()
    {
        await ChannelAsync("chat", """ "repeatEverySeconds":600 """, "ntfy", "/topic");
        await SendAllAsync(0.63);
        Assert.Equal(["Critical: op1", "Critical: op2"], await TitlesAsync());

        await PassAsync(5);
        await SettleAsync();
        var gathered = Assert.Single(Receiver.TakeAll("chat")).Json;
        Assert.Equal("Critical: 48 operators 5", gathered.Pick("title", "priority"));
        Assert.Matches("(?s)^Critical: op3.\nCritical: op4.*And 28 more", gathered.Text("message"));

        await PassAsync(600);
        Assert.Equal(["Critical: 50 operators"], await TitlesAsync());

        await SendAllAsync(0.1);
        await PassAsync(30);
        await PassAsync(5);
        Assert.Equal(["All clear: op1", "All clear: op2", "Alarms ended: 48 operators"], await TitlesAsync());
    }

    [Fact]
    public async Task A_critical_alarm_does_not_wait_with_a_burst_of_warnings()
    {
        await Api.PutAsync("policies/default", """{"warningDelaySeconds":0}""");
        await ChannelAsync("chat", type: "ntfy", path: "/topic");
        await SendAllAsync(0.4);
        await Agent.SendAsync("op7", 0.63);

        Assert.Equal(["Warning: op1", "Warning: op2", "Critical: op7"], await TitlesAsync());
        await PassAsync(5);
        Assert.Equal(["Warning: 47 operators"], await TitlesAsync());
    }

    [Fact]
    public async Task A_webhook_keeps_a_burst_under_one_key_which_fires_until_its_last_alarm_ends()
    {
        await ChannelAsync("hook");
        foreach (var id in (string[])["a", "b", "c", "d"])
        {
            await Agent.SendAsync(id, 0.63);
        }

        await PassAsync(5);
        foreach (var id in (string[])["c", "a", "d"])
        {
            await Agent.SendAsync(id, 0.1);
            await PassAsync(30);
        }

        await SettleAsync();
        var messages = Receiver
            .TakeAll("hook")
            .Select(message =>
                $"{message.Json["groupLabels"]!.Text("operator")} {message.Json.Text("status")} {message.Json["alerts"]!.AsArray().Count}"
            );
        Assert.Equal(
            ["a firing 1", "b firing 1", "null firing 2", "null firing 2", "a resolved 1", "null resolved 1"],
            messages
        );
    }

    [Fact]
    public async Task A_paused_channel_is_silent_and_then_hears_what_still_holds_and_the_end_of_what_it_knew()
    {
        await ChannelAsync("hook");
        await Agent.SendAsync("a", 0.63);
        await TakeAsync("hook", Critical);
        await ChannelAsync("hook", $$""" "pausedUntil":"{{Iso(3600)}}" """);
        await Agent.SendAsync("a", 0.1);
        await Agent.SendAsync("passing", 0.63);
        await Agent.SendAsync("passing", 0.1);
        await Agent.SendAsync("lasting", 0.63);
        await RestartAsync(downSeconds: 3599);

        await Host.Get<Core.Features.Notifications.OutboxDispatcher>().DrainAsync("hook", CancellationToken.None);
        Assert.Empty(Receiver.TakeAll("hook"));
        Assert.Single(Host.Get<LiveBoard>().Snapshot().PausedChannels);

        Clock.Advance(TimeSpan.FromSeconds(1));
        await PassAsync(0);
        await TakeAsync("hook", Recovered, "firing lasting performance critical");
        Assert.Empty(Host.Get<LiveBoard>().Snapshot().PausedChannels);
    }

    [Fact]
    public async Task A_pause_can_be_ended_early_and_has_a_limit()
    {
        await ChannelAsync("hook", $$""" "pausedUntil":"{{Iso(3600)}}" """);
        await Agent.SendAsync("a", 0.63);
        await ChannelAsync("hook");

        await TakeAsync("hook", Critical);
        var forEver = $$"""{"type":"webhook","pausedUntil":"{{Iso(40 * 86_400)}}"}""";
        Assert.Contains("31 days", await Api.RefusedAsync(400, "PUT", "channels/hook", forEver));
    }

    [Fact]
    public async Task An_alarm_that_got_worse_and_is_acknowledged_while_its_burst_waits_stays_in_it()
    {
        await Api.PutAsync("policies/default", """{"warningDelaySeconds":0}""");
        await SendAllAsync(0.4);
        await ChannelAsync("chat", type: "ntfy", path: "/topic");
        await SendAllAsync(0.63);
        await Api.PostAsync("alarms/7/acknowledge");
        await PassAsync(5);

        Assert.Equal(["Critical: op1", "Critical: op2", "Critical: 48 operators"], await TitlesAsync());
    }

    [Fact]
    public async Task What_waited_for_a_pause_to_end_comes_as_one_message()
    {
        await ChannelAsync("chat", $$""" "pausedUntil":"{{Iso(60)}}" """, "ntfy", "/topic");
        await SendAllAsync(0.63);
        await PassAsync(60);

        Assert.Equal(["Critical: 50 operators"], await TitlesAsync());
    }

    private async Task SendAllAsync(double kr)
    {
        foreach (var id in Fifty)
        {
            await Agent.SendAsync(id, kr);
        }
    }

    private async Task<List<string>> TitlesAsync()
    {
        await SettleAsync();
        return Receiver.TakeAll("chat").ConvertAll(message => message.Json.Text("title"));
    }
}
