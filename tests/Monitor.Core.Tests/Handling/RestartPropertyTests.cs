namespace OperatorMonitor.Core.Tests.Handling;

public class RestartPropertyTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [Trait(Suite.Name, Suite.Full)]
    public async Task Random_readings_and_actions_give_the_same_events_with_and_without_restarts(int seed)
    {
        var (steady, restarted) = (await RunAsync(seed, restarts: false), await RunAsync(seed, restarts: true));
        Assert.InRange(steady.Count, 60, 2000);
        Assert.Equal(steady, restarted);
    }

    private static async Task<List<string>> RunAsync(int seed, bool restarts)
    {
        var site = new SiteTest();
        await site.InitializeAsync();
        try
        {
            var random = new Random(seed);
            for (var step = 0; step < 150; step++)
            {
                await ActAsync(site, random, id: $"op{random.Next(3)}");
                var (pause, restart) = (random.GetItems([0, 1, 4, 9, 25, 70], 1)[0], random.Next(15) == 0);
                await (restart && restarts ? site.RestartAsync(pause) : site.PassAsync(pause));
            }

            List<string> record = [];
            foreach (var alarm in await site.Api.ListAsync("alarms"))
            {
                record.AddRange(
                    (await site.Api.ListAsync($"alarms/{alarm["id"]}/events"))
                        .Prepend(alarm)
                        .Select(item => item.ToJsonString())
                );
            }

            return
            [
                .. record,
                .. (await site.Api.ListAsync("operators"))
                    .Concat(await site.Api.ListAsync("interventions"))
                    .Select(item => item.ToJsonString()),
            ];
        }
        finally
        {
            await site.DisposeAsync();
        }
    }

    private static async Task ActAsync(SiteTest site, Random random, string id)
    {
        var open = await site.Api.ListAsync("alarms?open=true");
        var alarm = open.Count == 0 ? "0" : open[random.Next(open.Count)].Text("id");

        // An action may be refused, as long as it is refused in both runs.
        await (
            random.Next(16) switch
            {
                0 or 1 => site.Api.SendAsync("POST", $"alarms/{alarm}/acknowledge"),
                2 => site.Api.SendAsync(
                    "POST",
                    $"alarms/{alarm}/shelve",
                    $$"""{"seconds":{{random.Next(5, 200)}},"reason":"x"}"""
                ),
                3 => site.Api.SendAsync("POST", $"alarms/{alarm}/unshelve"),
                4 => site.Api.SendAsync("POST", $"operators/{id}/interventions", """{"kind":"break","minutes":1}"""),
                5 => site.Api.SendAsync(
                    "PUT",
                    "policies/default",
                    $$"""{"warningDelaySeconds":{{random.Next(30)}},"criticalDelaySeconds":{{random.Next(6)}},"staleAfterSeconds":{{random.Next(30, 200)}}}"""
                ),
                6 => site.Agent.SendAsync(id, random.GetItems(["on", "off", "break"], 1)[0], "duty"),
                _ => site.Agent.SendAsync(id, Invariant($"{random.GetItems([0.1, 0.2, 0.34, 0.4, 0.5, 0.63], 1)[0]}")),
            }
        );
    }
}
