using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Alarms;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Tests.Handling;

public class HandlingTests : SiteTest
{
    [Fact]
    public async Task Supervisors_who_act_at_once_get_one_outcome_and_all_see_it()
    {
        await Agent.SendAsync("a", 0.63);
        var supervisors = await Task.WhenAll(
            Enumerable.Range(0, 6).Select(number => ApiAsAsync($"s{number}", Role.Supervisor))
        );
        var answers = await Task.WhenAll(
            supervisors.Select(supervisor => supervisor.PostAsync("alarms/1/acknowledge"))
        );
        var recorded = Assert.Single(await Api.ListAsync("alarms/1/events"), change =>
            change.Text("change") == "acknowledged"
        );
        Assert.All(answers, answer =>
            Assert.Equal($"acknowledged {recorded.Text("actor")}", answer.Pick("state", "acknowledgedBy"))
        );
    }

    [Fact]
    public async Task Many_alarms_are_acknowledged_with_one_comment_or_none_is()
    {
        foreach (var id in (string[])["a", "b", "c"])
        {
            await Agent.SendAsync(id, 0.63);
        }

        await Api.PostAsync("alarms/3/shelve", """{"seconds":60,"reason":"Known"}""");
        await Api.RefusedAsync(404, "POST", "alarms/acknowledge", """{"ids":[1,99]}""");
        Assert.Equal(2, (await Api.ListAsync("alarms?state=unacknowledged")).Count);

        var after = await Api.PostAsync("alarms/acknowledge", """{"ids":[1,2,3],"comment":"Heat in the room"}""");
        Assert.Equal(
            ["acknowledged", "acknowledged", "shelved"],
            after["items"]!.AsArray().Select(alarm => alarm!.Text("state"))
        );
        Assert.Equal("Heat in the room", (await Api.ListAsync("alarms/2/events"))[^1].Text("comment"));
    }

    [Fact]
    public async Task Shelving_needs_a_reason_and_an_end_and_shows_who_did_it()
    {
        await Agent.SendAsync("a", 0.63);
        Assert.StartsWith(
            "reason",
            await Api.RefusedAsync(400, "POST", "alarms/1/shelve", """{"seconds":900,"reason":" "}""")
        );
        Assert.Contains(
            "12 hours",
            await Api.RefusedAsync(400, "POST", "alarms/1/shelve", """{"seconds":43201,"reason":"x"}""")
        );
        await Api.PostAsync("alarms/1/shelve", """{"seconds":900,"reason":"Sensor is loose"}""");
        Assert.Equal(
            $"admin Sensor is loose {Iso(900)}",
            Assert.Single(await Api.ListAsync("alarms?state=shelved")).Pick("shelvedBy", "shelveReason", "shelvedUntil")
        );
        Assert.Contains("End the silence", await Api.RefusedAsync(409, "POST", "alarms/1/acknowledge"));

        await Api.PutAsync("operators/a/duty", """{"duty":"off"}""");
        Assert.Equal("closed", (await Api.PostAsync("alarms/1/unshelve")).Text("state"));
        await Api.RefusedAsync(409, "POST", "alarms/1/shelve", """{"seconds":900,"reason":"x"}""");
    }

    [Fact]
    public async Task The_console_cannot_act_beyond_its_users_role_or_on_what_they_did_not_see()
    {
        await Agent.SendAsync("a", 0.63);
        var desk = Host.Get<AlarmService>();
        var refused = await Assert.ThrowsAsync<RefusedException>(() =>
            desk.AcknowledgeAsync(new Actor("v", Role.Viewer), [(1, null)])
        );
        Assert.Equal(Refusal.Forbidden, refused.Refusal);
        Assert.Equal(
            AlarmState.Unacknowledged,
            (await desk.AcknowledgeAsync(new Actor("s", Role.Supervisor), [(1, Severity.Warning)]))[0].State
        );
    }

    [Fact]
    public async Task A_break_ends_the_alarm_reminds_and_records_kr_before_and_after()
    {
        await Agent.SendAsync("a", 0.63, validFor: 60);
        await Api.PostAsync(
            "operators/a/interventions",
            """{"kind":"break","minutes":15,"alarm":1,"note":"Fresh air"}"""
        );
        Assert.Equal(
            "closed break admin",
            (await Api.GetAsync("alarms/1")).Pick("state", "endReason", "acknowledgedBy")
        );
        await PassAsync(600);
        await Agent.SendAsync("a", 0.5, validFor: 60);
        await RestartAsync(downSeconds: 310);
        await Agent.SendAsync("a", 0.15);

        Assert.Equal($"on normal {Iso(900)}", (await Api.GetAsync("operators/a")).Pick("duty", "status", "dueBackAt"));
        Assert.Equal(
            $"a break admin Fresh air 1 {Iso(900)} 0.63 0.15",
            Assert
                .Single(await Api.ListAsync("interventions"))
                .Pick("operator", "kind", "by", "note", "alarm", "returnAt", "krBefore", "krAfter")
        );
        Assert.Null((await Api.PutAsync("operators/a/duty", """{"duty":"on"}"""))["dueBackAt"]);
    }

    [Fact]
    public async Task Relief_is_ranked_on_the_posts_own_model_and_holds_for_the_shift()
    {
        foreach (
            var (id, kr, validFor) in ((string, double, int)[])
                [
                    ("post", 0.63, 999),
                    ("tiring", 0.38, 999),
                    ("fresh", 0.1, 999),
                    ("silent", 0.05, 1),
                    ("home", 0.05, 999),
                ]
        )
        {
            await Agent.SendAsync(id, kr, validFor);
        }

        await Agent.SendAsync("home", "off", "duty");
        await Agent.SendAsync("fresh", "break", "duty");
        await Api.OkAsync("PATCH", "operators/post", """{"model":"radio-monitoring-published"}""");
        await PassAsync(2);

        // On their own post, "tiring" would be past the warning limit.
        Assert.Equal(
            [("fresh", true), ("tiring", true)],
            (await Api.ListAsync("operators/post/relief")).Select(colleague =>
                (colleague.Text("id"), colleague.Number("margin") > 0)
            )
        );
        await Api.PostAsync("operators/post/interventions", """{"kind":"relieved","relievedBy":"FRESH"}""");
        await Api.RefusedAsync(409, "POST", "operators/post/interventions", """{"kind":"break","minutes":5}""");
        Assert.Equal("normal", await Api.OperatorStatusAsync("fresh"));

        await RestartAsync(downSeconds: (6 * 3600) - 3);
        await Agent.SendAsync("post", 0.63);
        Assert.Equal("off-duty", await Api.OperatorStatusAsync("post"));
        await PassAsync(1);
        await Agent.SendAsync("post", 0.63);
        Assert.Equal("critical", await Api.OperatorStatusAsync("post"));
    }

    [Theory]
    [InlineData("{}", "kind")]
    [InlineData("""{"kind":"break"}""", "minutes")]
    [InlineData("""{"kind":"note"}""", "note")]
    [InlineData("""{"kind":"false-alarm"}""", "which alarm")]
    [InlineData("""{"kind":"checked","alarm":2}""", "no alarm 2")]
    [InlineData("""{"kind":"relieved","relievedBy":"A","alarm":1}""", "themselves")]
    public async Task A_bad_intervention_is_refused_and_changes_nothing(string body, string cause)
    {
        await Agent.SendAsync("a", 0.63);
        await Agent.SendAsync("b", 0.63);
        Assert.Contains(cause, await Api.RefusedAsync(400, "POST", "operators/a/interventions", body));
        Assert.Equal(2, (await Api.ListAsync("alarms?state=unacknowledged")).Count);
        Assert.Empty(await Api.ListAsync("interventions"));
    }

    [Fact]
    public async Task An_operators_own_policy_beats_the_crews_and_what_is_in_use_cannot_be_deleted()
    {
        foreach (var id in (string[])["a", "b", "c"])
        {
            await Agent.SendAsync(id, 0.3);
        }

        await Api.PutAsync(
            "policies/strict",
            """{"warning":{"pd":0.995},"critical":{"pd":0.99},"guidance":"Call the lead."}"""
        );
        await Api.PutAsync("crews/Nörth", """{"policy":"Strict"}""");
        await Api.OkAsync("PATCH", "operators/b", """{"name":"Desk B","policy":"default"}""");
        await Api.RefusedAsync(404, "PATCH", "operators", """{"ids":["c","nobody"],"crew":"nörth"}""");
        await Api.OkAsync("PATCH", "operators", """{"ids":["a","b"],"crew":"nörth"}""");
        await RestartAsync();

        Assert.Equal(
            ["a Nörth strict critical", "Desk B Nörth default normal", "c null default normal"],
            (await Api.ListAsync("operators")).Select(who => who.Pick("name", "crew", "policy", "status"))
        );
        Assert.Equal("Call the lead.", (await Api.GetAsync("alarms/1")).Text("guidance"));
        Assert.Contains("the crew Nörth", await Api.RefusedAsync(409, "DELETE", "policies/strict"));
        Assert.Contains("everyone who has no other", await Api.RefusedAsync(409, "DELETE", "policies/default"));
        await Api.RefusedAsync(409, "DELETE", "crews/Nörth");
        await Api.OkAsync("PATCH", "operators", """{"ids":["a","b"],"crew":""}""");
        await Api.OkAsync("DELETE", "crews/Nörth", null);
        await Api.OkAsync("DELETE", "policies/strict", null);
        await RestartAsync();
        Assert.Single(await Api.ListAsync("policies"));
    }

    [Fact]
    public async Task A_model_and_policy_that_together_would_alarm_on_a_fresh_operator_cannot_be_assigned()
    {
        await Agent.SendAsync("a", 0.1);
        await Api.PutAsync(
            "models/tight",
            """{"operations":[{"id":"x","tMin":1,"tMean":4,"tAllowed":5,"tMax":9,"options":2}],"flow":["x"]}"""
        );
        Assert.Contains("fresh operator", await Api.RefusedAsync(400, "PATCH", "operators/a", """{"model":"tight"}"""));
        Assert.Equal("radio-monitoring", (await Api.GetAsync("operators/a")).Text("model"));
    }
}
