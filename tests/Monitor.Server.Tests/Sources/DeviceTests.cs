using MQTTnet;
using OperatorMonitor.Core.Common;

namespace OperatorMonitor.Server.Tests.Sources;

public class DeviceTests : ServerTest
{
    private const string Tasmota = """
        {"topic":"tele/{id}/SENSOR","kr":"Eye[\"PERCLOS.1m\"]","ts":"Time","timeZone":"Europe/Berlin",
         "rested":0,"critical":100,"ignore":["tele/+/STATE","stat/#"]}
        """;

    private const string TasmotaMessage = """{"Time":"2026-03-01T08:59:58","Eye":{"PERCLOS.1m":1,"Temp":nan}}""";

    [Fact]
    public async Task A_mapping_applies_at_once_outlives_a_restart_and_ends_when_it_is_deleted()
    {
        Assert.False((await Agent.PublishAsync("tele/anna/SENSOR", TasmotaMessage)).IsSuccess);

        await Api.PutAsync("devices/eye", Tasmota);
        await RequireStoredAsync("tele/anna/SENSOR", TasmotaMessage);
        await RestartAsync();
        await RequireStoredAsync("tele/ben/SENSOR", TasmotaMessage);

        Assert.Equal([$"0.01 {Iso(-2)}"], await ReadingsAsync("anna"));
        Assert.Equal("normal", await Api.OperatorStatusAsync("ben"));
        Assert.Equal("eye Europe/Berlin", Assert.Single(await Api.ListAsync("devices")).Pick("id", "timeZone"));

        await Api.OkAsync("DELETE", "devices/eye", null);
        Assert.False((await Agent.PublishAsync("tele/cleo/SENSOR", TasmotaMessage)).IsSuccess);
    }

    [Theory]
    [InlineData("1772351998")]
    [InlineData("1772351998000")]
    [InlineData("1772351998000000")]
    [InlineData("1772351998000000000")]
    [InlineData("\"2026-03-01 07:59:58 UTC\"")]
    public async Task A_batch_is_read_whatever_its_times_count_in(string time)
    {
        await Api.PutAsync(
            "devices/t",
            """{"topic":"t/{id}","items":"metrics","kr":"fields.score","ts":"timestamp"}"""
        );

        await RequireStoredAsync("t/anna", $$"""{"metrics":[{"fields":{"score":"0,4"},"timestamp":{{time}}}]}""");

        Assert.Equal([$"0.4 {Iso(-2)}"], await ReadingsAsync("anna"));
    }

    [Fact]
    public async Task A_desks_device_reports_for_whoever_sits_there()
    {
        await Api.PutAsync("operators/anna", "{}");
        await Api.PutAsync("desks/d1", "{}");
        await Api.PutAsync("desks/d1/seat", """{"operator":"anna"}""");
        await Api.PutAsync("devices/pad", """{"topic":"room/{desk}/ms","rested":200,"critical":600}""");

        await RequireStoredAsync("room/d1/ms", "300");

        Assert.Equal([0.25], await Api.KrsAsync("anna"));
    }

    [Fact]
    public async Task Ignored_topics_leave_no_rejection_and_others_do()
    {
        await Api.PutAsync("devices/eye", Tasmota);

        await RequireStoredAsync("tele/anna/STATE", """{"Uptime":"0T00:10:00"}""");
        await RequireStoredAsync("stat/anna/RESULT/x", "ON");
        var bad = await Agent.PublishAsync("tele/anna/SENSOR", """{"Time":"2026-03-01T08:59:58"}""");
        await PassAsync(1);

        Assert.Contains("PERCLOS.1m", bad.ReasonString);
        Assert.Equal(["tele/anna/SENSOR"], (await Api.ListAsync("rejections")).Select(each => each.Text("topic")));
    }

    [Fact]
    public async Task A_mapping_gives_an_agent_no_more_than_its_operators()
    {
        await Api.PutAsync("devices/eye", Tasmota);
        var account = await Api.PostAsync("agents", """{"name":"narrow","operators":"ben"}""");
        var narrow = await ConnectAsync(options => options.WithCredentials("narrow", account.Text("password")));

        var answer = await narrow.PublishAsync("tele/anna/SENSOR", TasmotaMessage);

        Assert.Equal(MqttClientPublishReasonCode.NotAuthorized, answer.ReasonCode);
    }

    [Theory]
    [InlineData(400, """{"topic":"a/#"}""", "is no template")]
    [InlineData(400, """{"topic":"a/{id}","kr":"a..b"}""", "is no path")]
    [InlineData(400, """{"topic":"a/{id}","timeZone":"Mars"}""", "Mars")]
    [InlineData(400, """{"topic":"a/{id}","rested":5}""", "critical")]
    [InlineData(409, """{"topic":"+/{id}/SENSOR"}""", "fit both")]
    [InlineData(409, """{"topic":"operators/{id}/duty"}""", "fit both")]
    public async Task A_mapping_that_cannot_work_is_refused(int status, string mapping, string cause)
    {
        await Api.PutAsync("devices/eye", Tasmota);

        Assert.Contains(cause, await Api.RefusedAsync(status, "PUT", "devices/other", mapping));
    }

    [Fact]
    public async Task Only_an_administrator_changes_a_mapping()
    {
        var supervisor = await ApiAsAsync("sam", Role.Supervisor);

        await supervisor.RefusedAsync(403, "PUT", "devices/eye", Tasmota);
    }

    private async Task RequireStoredAsync(string topic, string payload)
    {
        var answer = await Agent.PublishAsync(topic, payload);
        Assert.True(answer.IsSuccess, answer.ReasonString);
    }

    private async Task<IEnumerable<string>> ReadingsAsync(string id) =>
        (await Api.ListAsync($"operators/{id}/readings")).Select(reading => reading.Pick("kr", "ts"));
}
