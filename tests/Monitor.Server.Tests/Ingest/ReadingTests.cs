using MQTTnet;
using MQTTnet.Formatter;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Monitoring.Writing;
using OperatorMonitor.Engine.Operators;

namespace OperatorMonitor.Server.Tests.Ingest;

public class ReadingTests : ServerTest
{
    [Theory]
    [InlineData(MqttProtocolVersion.V311, 0)]
    [InlineData(MqttProtocolVersion.V311, 1)]
    [InlineData(MqttProtocolVersion.V311, 2)]
    [InlineData(MqttProtocolVersion.V500, 1)]
    [InlineData(MqttProtocolVersion.V500, 2)]
    public async Task A_reading_becomes_pt_pd_history_and_an_alarm(MqttProtocolVersion version, int qos)
    {
        var agent = await ConnectAsync(options => options.WithProtocolVersion(version));
        await agent.PublishAsync("operators/Åsa/kr", "0.6", qos);
        if (qos == 0)
        {
            await Patience.UntilAsync(async () => await Api.StatusAsync("operators/Åsa") == HttpStatusCode.OK);
        }

        var who = await Api.GetAsync("operators/åSA");
        Assert.Equal(
            $"Åsa Åsa null radio-monitoring default on critical 0.6 {Iso(0)}",
            who.Pick("id", "name", "crew", "model", "policy", "duty", "status", "kr", "ts")
        );
        Assert.Equal(0.824558650803, who.Number("pt"), 1e-9);
        Assert.Equal(0.353723597606, who.Number("pd"), 1e-9);
        Assert.Equal(
            who.Pick("ts", "kr", "pt", "pd"),
            Assert.Single(await Api.ListAsync("operators/Åsa/readings")).Pick("ts", "kr", "pt", "pd")
        );
        Assert.Equal(
            $"Åsa performance critical pd+kr unacknowledged {Iso(0)} null null",
            Assert
                .Single(await Api.ListAsync("alarms"))
                .Pick("operator", "kind", "severity", "causes", "state", "raisedAt", "endedAt", "acknowledgedBy")
        );
    }

    [Fact]
    public async Task A_repeat_changes_nothing_and_another_value_is_rejected()
    {
        await Agent.SendAsync("a", Reading(0.2, -1));
        await Agent.SendAsync("A", Reading(0.2, -1));
        Assert.Empty(await Api.ListAsync("rejections"));

        var conflict = await Agent.PublishAsync("operators/a/kr", Reading(0.9, -1));
        Assert.Equal(MqttClientPublishReasonCode.PayloadFormatInvalid, conflict.ReasonCode);
        Assert.Contains("already stored with kr 0.2", Assert.Single(await Api.ListAsync("rejections")).Text("reason"));
        Assert.Equal([0.2], await Api.KrsAsync("a"));
        Assert.Equal("normal", await Api.OperatorStatusAsync("a"));
    }

    [Fact]
    public async Task Readings_without_a_time_never_collide_and_the_last_one_counts()
    {
        await Agent.SendAsync("a", "0.1");
        await Agent.SendAsync("a", Reading(0.15, 0));
        Assert.Equal(0.15, (await Api.GetAsync("operators/a")).Number("kr"));
        await Task.WhenAll(Enumerable.Repeat("0.2", 50).Select(payload => Agent.SendAsync("a", payload)));
        await Agent.SendAsync("a", Reading(0.25, 30));
        await Agent.SendAsync("a", "0.63");
        Assert.Equal([0.1, 0.15, .. Enumerable.Repeat(0.2, 50), 0.25, 0.63], await Api.KrsAsync("a"));
        Assert.Equal("critical", await Api.OperatorStatusAsync("a"));
    }

    [Fact]
    [Trait(Suite.Name, Suite.Full)]
    public async Task A_flood_without_times_is_refused_in_the_end_and_neither_stops_the_writer_nor_puts_off_no_data()
    {
        var array = $"[{string.Join(',', Enumerable.Repeat("""{"kr":0}""", 25_000))}]";
        for (var sent = 0; sent < 25; sent++)
        {
            await Agent.SendAsync("flood", array);
        }

        Assert.Contains(
            "faster than one a millisecond",
            (await Agent.PublishAsync("operators/flood/kr", array)).ReasonString
        );
        await Agent.SendAsync("other", 0.2);
        await PassAsync(60);
        Assert.Equal("no-data", await Api.OperatorStatusAsync("flood"));
    }

    [Fact]
    public async Task Gaps_that_a_slow_clock_leaves_are_explained()
    {
        await Agent.SendAsync("a", Reading(0.2, -52));
        await PassAsync(9);
        Assert.Equal("no-data 52", (await Api.GetAsync("operators/a")).Pick("status", "lateBySeconds"));
    }

    [Fact]
    public async Task An_older_reading_goes_to_history_only()
    {
        await Agent.SendAsync("a", Reading(0.2, -1));
        await Agent.SendAsync("a", Reading(0.9, -2));
        Assert.Equal(
            ["0.9 true", "0.2 false"],
            (await Api.ListAsync("operators/a/readings")).Select(reading => reading.Pick("kr", "late"))
        );
        Assert.Equal("normal 0.2 null", (await Api.GetAsync("operators/a")).Pick("status", "kr", "lateBySeconds"));
        Assert.Empty(await Api.ListAsync("alarms"));
    }

    [Fact]
    public async Task An_operator_whose_readings_all_arrive_expired_has_no_data_and_the_reason()
    {
        await Agent.SendAsync("a", Reading(0.9, -7200));
        Assert.Equal("no-data null 7200", (await Api.GetAsync("operators/a")).Pick("status", "kr", "lateBySeconds"));
        await PassAsync(60);
        Assert.Equal("no-data", Assert.Single(await Api.ListAsync("alarms")).Text("kind"));
    }

    [Fact]
    public async Task A_reading_holds_for_its_own_time_or_else_the_policys()
    {
        await Agent.SendAsync("usual", "0.63");
        await Agent.SendAsync("rare", 0.2, validFor: 7200);
        await PassAsync(60);
        var silent = await Api.GetAsync("operators/usual");
        Assert.Equal("no-data", silent.Text("status"));
        Assert.Equal(
            ["performance null", "no-data null"],
            silent["alarms"]!.AsArray().Select(alarm => alarm!.Pick("kind", "endedAt"))
        );
        await PassAsync(7139);
        Assert.Equal("normal", await Api.OperatorStatusAsync("rare"));
        await PassAsync(1);
        Assert.Equal("no-data", await Api.OperatorStatusAsync("rare"));
    }

    [Fact]
    public async Task A_delay_runs_out_with_nothing_to_prompt_it()
    {
        await Agent.SendAsync("a", "0.4");
        Clock.Advance(TimeSpan.FromSeconds(15));
        await Patience.UntilAsync(async () => await Api.OperatorStatusAsync("a") == "warning");
        Assert.Equal(Iso(10), Assert.Single(await Api.ListAsync("alarms")).Text("raisedAt"));
    }

    [Fact]
    public async Task Duty_messages_end_a_condition_and_a_reading_brings_the_operator_back()
    {
        await Agent.SendAsync("a", "0.63");
        await Agent.SendAsync("a", "\uFEFF\"Break\"\r\n", "duty");
        await Agent.SendAsync("a", "0.9");
        Assert.Equal("break off-duty", (await Api.GetAsync("operators/a")).Pick("duty", "status"));
        Assert.Equal("returned break", Assert.Single(await Api.ListAsync("alarms")).Pick("state", "endReason"));
        await Agent.SendAsync("a", "off", "duty");
        await Agent.SendAsync("a", "0.1");
        Assert.Equal("on normal", (await Api.GetAsync("operators/a")).Pick("duty", "status"));
        Assert.Equal([0.63, 0.9, 0.1], await Api.KrsAsync("a"));
    }

    [Theory]
    [InlineData("operators/a/kr", "42", MqttClientPublishReasonCode.PayloadFormatInvalid, "outside 0 to 1")]
    [InlineData("operators/a/duty", "lunch", MqttClientPublishReasonCode.PayloadFormatInvalid, "on, break or off")]
    [InlineData("operator/a/kr", "0.2", MqttClientPublishReasonCode.TopicNameInvalid, "Unknown topic")]
    [InlineData("operators/ /kr", "0.2", MqttClientPublishReasonCode.TopicNameInvalid, "1 to 64")]
    public async Task A_rejected_message_is_acknowledged_and_listed(
        string topic,
        string payload,
        MqttClientPublishReasonCode code,
        string cause
    )
    {
        foreach (var qos in (int[])[1, 2])
        {
            var result = await Agent.PublishAsync(topic, payload, qos);
            Assert.True(
                qos == 2 || (result.ReasonCode == code && result.ReasonString.Contains(cause)),
                $"{result.ReasonCode} {result.ReasonString}"
            );
        }

        Assert.True(
            (
                await (
                    await ConnectAsync(options => options.WithProtocolVersion(MqttProtocolVersion.V311))
                ).PublishAsync(topic, payload)
            ).IsSuccess
        );
        var listed = await Api.ListAsync("rejections");
        Assert.Equal(
            Enumerable.Repeat($"{Iso(0)} agent {topic}", 3),
            listed.Select(rejection => rejection.Pick("at", "agent", "topic"))
        );
        Assert.Contains(cause, listed[0].Text("reason"));
        Assert.Empty(await Api.ListAsync("operators"));
    }

    [Fact]
    public async Task The_good_elements_of_an_array_are_kept()
    {
        await Agent.SendAsync("a", $"[{Reading(0.1, -3)},{Reading(7, -2)},{Reading(0.3, -1)}]");
        Assert.Equal([0.1, 0.3], await Api.KrsAsync("a"));
        Assert.StartsWith("Element 2", Assert.Single(await Api.ListAsync("rejections")).Text("reason"));
    }

    [Fact]
    public async Task The_list_of_rejections_is_bounded_and_newest_first()
    {
        Sql(
                $"WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 10099) INSERT INTO \"Rejections\" (\"At\", \"Agent\", \"Topic\", \"Reason\") SELECT 0, '', '', '' FROM n"
            )
            .Dispose();
        await Agent.PublishAsync("newest", "");
        var listed = await Api.ListAsync("rejections?limit=10000");
        Assert.Equal((10_000, "newest"), (listed.Count, listed[0].Text("topic")));
    }

    [Fact]
    public async Task The_operator_after_the_hundred_thousandth_is_refused()
    {
        await Agent.SendAsync("first", "0.2");
        var board = Host.Get<LiveBoard>();
        var first = board.Require("first");
        await Host.Get<WriterLoop>()
            .RunAsync(batch =>
            {
                for (var number = 2; number < 100_000; number++)
                {
                    batch.Operators.Update(first with { Number = number, Id = OperatorId.Parse($"filler-{number}") });
                }
            });

        await Agent.SendAsync("last", "0.2");
        Assert.Equal(
            MqttClientPublishReasonCode.QuotaExceeded,
            (await Agent.PublishAsync("operators/one-more/kr", "0.2")).ReasonCode
        );
        await Agent.SendAsync("first", "0.3");
        Assert.Equal(100_000, board.Count);
    }
}
