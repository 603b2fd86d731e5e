namespace OperatorMonitor.Core.Tests.Notifications;

public class WhoIsToldTests : NotificationTest
{
    [Fact]
    public async Task A_breach_is_told_once_and_again_only_when_it_worsens_or_ends()
    {
        await ChannelAsync("all");
        for (var turn = 0; turn < 20; turn++)
        {
            await Agent.SendAsync("a", turn % 2 == 0 ? 0.36 : 0.3);
            await PassAsync(12);
        }

        await ExpectAsync("all", "firing a performance warning");
        await Api.PostAsync("alarms/1/acknowledge");
        await Agent.SendAsync("a", 0.5);
        await Agent.SendAsync("a", 0.63);
        await Agent.SendAsync("a", 0.1);
        await PassAsync(30);
        await Api.PostAsync("alarms/1/acknowledge");
        await ExpectAsync("all", "firing a performance critical", "resolved a performance critical");
    }

    [Fact]
    public async Task When_data_stops_there_is_no_all_clear()
    {
        await ChannelAsync("all");
        await Agent.SendAsync("a", "0.63");
        await PassAsync(7200);
        await ExpectAsync("all", "firing a performance critical", "firing a no-data warning");

        await Agent.SendAsync("a", "0.63");
        Assert.Contains("critical performance alarm still holds", (await Receiver.NextAsync("all")).Body);
    }

    [Fact]
    public async Task Neither_a_restart_nor_a_change_of_settings_repeats_a_notice()
    {
        await ChannelAsync("all");
        await Agent.SendAsync("a", 0.63);
        await ExpectAsync("all", "firing a performance critical");

        await RestartAsync(downSeconds: 5);
        await ChannelAsync("all", """ "severities":["warning"] """);
        await ChannelAsync("new");
        await Api.PutAsync("policies/default", """{"guidance":"Call the lead.","deadband":0.03}""");
        await Api.PutAsync("crews/North", "{}");
        await Api.OkAsync("PATCH", "operators/a", """{"name":"Desk A","crew":"North"}""");
        await Agent.SendAsync("a", 0.64);
        await ExpectAsync("all");

        // The all-clear goes where the alarm was announced, and nowhere else.
        await Agent.SendAsync("a", "break", "duty");
        await ExpectAsync("all", "resolved a performance critical");
        await ExpectAsync("new");
    }

    [Fact]
    public async Task Data_that_keeps_coming_and_going_is_not_told_each_time()
    {
        await ChannelAsync("all");
        for (var turn = 0; turn < 12; turn++)
        {
            await Agent.SendAsync("a", 0.2, validFor: 8);
            await PassAsync(10);
        }

        await ExpectAsync("all", "firing a no-data warning", "resolved a no-data warning", "firing a no-data warning");
        await Agent.SendAsync("a", 0.2);
        await PassAsync(120);
        await ExpectAsync("all", "resolved a no-data warning");
    }

    [Fact]
    public async Task Moving_into_a_crew_tells_its_channels_of_an_alarm_that_waits()
    {
        await Api.PutAsync("crews/North", "{}");
        await ChannelAsync("north", """ "crews":["North"] """);
        await Agent.SendAsync("a", 0.63);
        await Api.OkAsync("PATCH", "operators/a", """{"crew":"North"}""");
        await ExpectAsync("north", "firing a performance critical");
    }

    [Fact]
    public async Task Filters_choose_by_crew_kind_and_severity()
    {
        await Api.PutAsync("crews/North", "{}");
        await ChannelAsync("north", """ "crews":["north"] """);
        await ChannelAsync("silence", """ "kinds":["no-data"] """);
        await ChannelAsync("worst", """ "severities":["critical"] """);
        await Agent.SendAsync("n", 0.4);
        await Api.OkAsync("PATCH", "operators/n", """{"crew":"North"}""");
        await Agent.SendAsync("s", "0.63");
        await PassAsync(60);
        await ExpectAsync("north", "firing n performance warning");
        await ExpectAsync("silence", "firing s no-data warning");
        await ExpectAsync("worst", "firing s performance critical");
    }

    [Fact]
    public async Task An_alarm_escalates_step_by_step_across_a_restart_until_it_is_acknowledged()
    {
        await ChannelAsync("lead", """ "escalateAfterSeconds":300 """);
        await ChannelAsync("manager", """ "escalateAfterSeconds":900 """);
        await Agent.SendAsync("a", 0.63);
        await RestartAsync(downSeconds: 299);
        await ExpectAsync("lead");
        await PassAsync(1);
        Assert.StartsWith(
            "Unacknowledged for 5 min.",
            (await Receiver.NextAsync("lead")).Json["commonAnnotations"]!.Text("description")
        );

        await Api.PostAsync("alarms/1/acknowledge");
        await PassAsync(1000);
        await Api.PutAsync("operators/a/duty", """{"duty":"off"}""");
        await ExpectAsync("lead", "resolved a performance critical");
        await ExpectAsync("manager");
    }

    [Fact]
    public async Task An_alarm_that_comes_and_goes_unacknowledged_still_escalates()
    {
        await ChannelAsync("lead", """ "escalateAfterSeconds":300 """);
        for (var turn = 0; turn < 3; turn++)
        {
            await Agent.SendAsync("a", 0.63);
            await PassAsync(60);
            await Agent.SendAsync("a", 0.1);
            await PassAsync(60);
        }

        await ExpectAsync("lead", "firing a performance critical", "resolved a performance critical");
    }

    [Fact]
    public async Task An_alarm_that_ended_while_the_server_was_down_does_not_escalate()
    {
        await ChannelAsync("lead", """ "escalateAfterSeconds":300 """);
        await Agent.SendAsync("a", 0.63);
        await Agent.SendAsync("a", 0.1);
        await Agent.SendAsync("still-tired", 0.63);
        await RestartAsync(downSeconds: 1000);
        Assert.Equal("a returned", (await Api.GetAsync("alarms/1")).Pick("operator", "state"));
        await ExpectAsync("lead", "firing still-tired performance critical");
    }

    [Fact]
    public async Task A_shelf_holds_back_escalation_and_expires_across_a_restart()
    {
        await ChannelAsync("all");
        await ChannelAsync("lead", """ "escalateAfterSeconds":300 """);
        await Agent.SendAsync("a", 0.63);
        await Api.PostAsync("alarms/1/shelve", """{"seconds":900,"reason":"Sensor is loose"}""");
        await ExpectAsync("all", "firing a performance critical");

        await RestartAsync(downSeconds: 1000);
        await ExpectAsync("all", "firing a performance critical");
        await ExpectAsync("lead");
        await PassAsync(200);
        await ExpectAsync("lead", "firing a performance critical");
    }

    [Fact]
    public async Task Many_workstations_that_fall_silent_and_return_are_one_message_each_way()
    {
        await ChannelAsync("all");
        await Agent.SendAsync("tired", 0.2);
        var ids = Enumerable.Range(0, 20).Select(number => $"op{number}").ToList();
        foreach (var id in ids)
        {
            await Agent.SendAsync(id, "0.2");
            await PassAsync(1);
        }

        for (var second = 20; second < 90; second++)
        {
            await PassAsync(1);
            if (second == 65)
            {
                // While the silence gathers, a breach does not wait behind it.
                await Agent.SendAsync("tired", 0.63);
                await ExpectAsync("all", "firing tired performance critical");
            }
        }

        await ExpectAsync("all", string.Join(" + ", ids.Select(id => $"firing {id} no-data warning")));
        foreach (var id in ids)
        {
            await Agent.SendAsync(id, "0.2");
            await PassAsync(0.5);
        }

        await PassAsync(10);
        await ExpectAsync("all", string.Join(" + ", ids.Select(id => $"resolved {id} no-data warning")));
    }

    [Fact]
    public async Task A_break_reminder_goes_only_to_channels_that_ask_for_it()
    {
        await ChannelAsync("all");
        await ChannelAsync("reminders", """ "kinds":["reminder"] """);
        foreach (var id in (string[])["late", "early"])
        {
            await Agent.SendAsync(id, 0.2);
            await Api.PostAsync($"operators/{id}/interventions", """{"kind":"break","minutes":15}""");
        }

        await Agent.SendAsync("early", "on", "duty");
        await Agent.SendAsync("late", "off", "duty");
        await RestartAsync(downSeconds: 900);
        await ExpectAsync("reminders", "firing late reminder warning");
        await ExpectAsync("all");
    }
}
