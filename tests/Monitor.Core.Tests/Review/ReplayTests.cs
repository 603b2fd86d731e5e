using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Simulator;

namespace OperatorMonitor.Core.Tests.Review;

public class ReplayTests : SiteTest
{
    [Fact]
    [Trait(Suite.Name, Suite.Full)]
    public async Task Replay_equals_the_live_state_at_every_moment_of_a_simulated_shift_whatever_is_edited_later()
    {
        var (random, crew) = (new Random(1), SimulatedCrew.Create(9, seed: 1, "op"));
        await Api.PutAsync("crews/North", "{}");
        List<(double Second, string Operators, string Alarms)> recorded = [];

        // The last of it crosses the change of shift at 14:00, with the stories running at five times life.
        await PassAsync(5 * 3600);
        for (var second = 5 * 3600.0; second < 6.2 * 3600; second += 24)
        {
            await Task.WhenAll(
                crew.Select(member =>
                    member.At((second - (5 * 3600)) * 5) switch
                    {
                        { OnBreak: true } => Agent.SendAsync(member.Id, "break", "duty"),
                        { Kr: { } kr } when member.Id != "op01" || second < 6 * 3600 => Agent.SendAsync(
                            member.Id,
                            Reading(
                                kr,
                                second
                                    + (
                                        member.Id == "op04" ? 20
                                        : member.Id == "op02" ? -20
                                        : 0
                                    )
                            )
                        ),
                        _ => Task.CompletedTask,
                    }
                )
            );
            await ActAsync(random, crew[random.Next(crew.Count)].Id, second);
            await PassAsync(11);
            recorded.Add(
                (
                    second + 11,
                    Comparable(await Api.ListAsync("operators")),
                    Comparable((await Api.ListAsync("alarms?open=true")).OrderByDescending(alarm => alarm.Number("id")))
                )
            );
            await PassAsync(13);
        }

        await Api.PutAsync(
            "models/radio-monitoring",
            (await Api.GetAsync("models/radio-monitoring-published")).ToJsonString()
        );
        await Api.PutAsync("policies/default", """{"guidance":"Edited since.","warning":{"pd":0.99}}""");
        await Api.OkAsync("PATCH", "operators/op03", """{"name":"Renamed since"}""");
        await Agent.SendAsync("newcomer", 0.63);
        await RestartAsync();
        foreach (var (second, operators, alarms) in recorded)
        {
            var replay = await Api.GetAsync($"replay?at={Iso(second)}");
            Assert.Equal(operators, Comparable(replay["operators"]!.AsArray()!));
            Assert.Equal(alarms, Comparable(replay["alarms"]!.AsArray()!));
        }

        Assert.All(["critical", "warning", "no-data", "off-duty", "shelved", "returned", "North"], word =>
            Assert.Contains(recorded, moment => moment.Operators.Contains($"\"{word}\""))
        );
    }

    [Fact]
    public async Task A_reading_delivered_late_is_marked_and_does_not_change_what_was_shown()
    {
        await Agent.SendAsync("a", "0.2");
        await PassAsync(600);
        await Agent.SendAsync("a", Reading(0.63, 100));
        Assert.Equal(
            "no-data 0.2 0.63",
            (await Api.GetAsync($"replay?at={Iso(120)}"))["operators"]![0]!.Pick("status", "kr", "lateKr")
        );
        await Api.RefusedAsync(400, "GET", $"replay?at={Iso(9999)}");
        await Api.RefusedAsync(400, "GET", "replay");
    }

    /// <summary>Without the hints that are about the moment of looking, and not part of the record.</summary>
    private static string Comparable(IEnumerable<JsonNode> items) =>
        string.Join(
            '\n',
            items.Select(item =>
                new JsonObject(
                    item.AsObject()
                        .Where(field => field.Key is not ("lateBySeconds" or "lateKr" or "dueBackAt"))
                        .Select(field => KeyValuePair.Create(field.Key, field.Value?.DeepClone()))
                ).ToJsonString()
            )
        );

    /// <summary>The action may not fit the state that it finds. Any other refusal would leave it out of the shift unnoticed.</summary>
    private async Task TryAsync(string path, string? body = null)
    {
        var (status, text, _) = await Api.SendAsync("POST", path, body);
        Assert.True((int)status is (>= 200 and < 300) or 409, $"{path}: {status} {text}");
    }

    private async Task ActAsync(Random random, string id, double second)
    {
        var alarm = (await Api.ListAsync($"alarms?open=true&operator={id}")).FirstOrDefault()?.Text("id");
        await (
            random.Next(14) switch
            {
                < 6 when alarm is null => Task.CompletedTask,
                < 3 => TryAsync($"alarms/{alarm}/acknowledge"),
                < 6 => TryAsync($"alarms/{alarm}/shelve", """{"seconds":100,"reason":"x"}"""),
                6 => TryAsync($"operators/{id}/interventions", """{"kind":"break","minutes":2}"""),
                7 when Host.Get<LiveBoard>().Find(id) is not null => Api.OkAsync(
                    "PATCH",
                    $"operators/{id}",
                    $$"""{"name":"Named at {{second}}","crew":"North"}"""
                ),
                8 => Api.PutAsync(
                    "policies/default",
                    $$"""{"guidance":"As of {{second}}","clearDelaySeconds":{{random.Next(60)}}}"""
                ),
                9 => Agent.SendAsync(id, Reading(0.9, second - 100.5)),
                _ => Task.CompletedTask,
            }
        );
    }
}
