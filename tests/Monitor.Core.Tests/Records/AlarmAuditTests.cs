namespace OperatorMonitor.Core.Tests.Records;

/// <summary>The audit log holds what was done, and not what was only asked for.</summary>
public class AlarmAuditTests : SiteTest
{
    private const string Shelving = """{"seconds":600,"reason":"The sensor is loose."}""";

    [Fact]
    public async Task An_alarm_action_is_audited_only_if_it_took_effect()
    {
        foreach (var id in (string[])["a", "b", "c"])
        {
            await Agent.SendAsync(id, 0.63);
        }

        await Api.PostAsync("alarms/1/unshelve");
        await Api.PostAsync("alarms/1/shelve", Shelving);
        await Api.RefusedAsync(409, "POST", "alarms/1/acknowledge");
        await Api.PostAsync("alarms/2/acknowledge");
        await Api.PostAsync("alarms/2/acknowledge");
        await Api.PostAsync("alarms/acknowledge", """{"ids":[1,2,3]}""");
        await Agent.SendAsync("b", 0.1);
        await PassAsync(30);
        await Api.RefusedAsync(409, "POST", "alarms/2/shelve", Shelving);
        await Api.PostAsync("alarms/1/unshelve");

        Assert.Equal(
            ["Shelved alarm 1", "Acknowledged alarm 2", "Acknowledged alarm 3", "Unshelved alarm 1"],
            await ActionsAboutOperatorsAsync()
        );
    }

    [Fact]
    public async Task A_refused_request_about_an_operator_leaves_no_entry()
    {
        await Agent.SendAsync("a", "off", "duty");

        await Api.RefusedAsync(400, "GET", "alarms?operator=a&cursor=nonsense");
        await Api.RefusedAsync(400, "GET", "alarms?operator=a&cursor=99");
        await Api.RefusedAsync(400, "GET", "interventions?operator=a&cursor=nonsense");
        await Api.RefusedAsync(400, "PUT", "operators/a/profile", """{"experience":"unheard-of"}""");
        await Api.RefusedAsync(409, "POST", "operators/a/interventions", """{"kind":"break","minutes":5}""");

        Assert.Empty(await ActionsAboutOperatorsAsync());
    }

    /// <summary>Oldest first.</summary>
    private async Task<List<string>> ActionsAboutOperatorsAsync()
    {
        // A viewing is recorded without waiting for its commit.
        await PassAsync(0);
        var entries = await Api.ListAsync("audit");
        return
        [
            .. entries.Where(entry => entry["operator"] is not null).Select(entry => entry.Text("action")).Reverse(),
        ];
    }
}
